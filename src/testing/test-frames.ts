import type { Observable } from 'rxjs';
import { awgn, demap, lmmse, rayleigh, symbols } from '../../blocks/portable.generated.js';
import type { Modulation } from '../frames/constellation.js';
import type { AnyFrame } from '../frames/frame.js';

export const taps = ['received', 'sent', 'equalized'] as const;

export interface TestLink {
  /** Where the frames are taken: before the channel, after channel and noise (the default), or after L-MMSE and `demap`. */
  readonly at?: (typeof taps)[number];
  readonly users?: number;
  readonly antennas?: number;
  readonly carriers?: number;
  readonly length?: number;
  readonly modulation?: Modulation;
  readonly snrDb?: number;
  readonly seed?: number;
}

/** Frames of a small Rayleigh link. Its sizes all differ and fill no SIMD vector, so that a wrong stride shows. */
export function testFrames(link: TestLink = {}): Observable<AnyFrame> {
  const { at, users = 3, antennas = 13, carriers = 2, length = 5, modulation = '16qam', snrDb = 15, seed } = link;
  const sent = symbols({ users, carriers, length, modulation }, { seed });
  if (at === 'sent') return sent;
  const received = sent.pipe(rayleigh({ antennas }), awgn({ snrDb }));
  return at === 'equalized' ? received.pipe(lmmse(), demap()) : received;
}
