import type { MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { Modulation } from '../frames/constellation.js';
import type { AnyFrame } from '../frames/frame.js';
import { blockFor, type roles } from '../roles.js';

export const taps = ['received', 'sent', 'equalized'] as const;

export interface TestLink {
  /** Where the frames are taken: before the channel, after channel and noise (the default), or after L-MMSE and a demapper. */
  readonly at?: (typeof taps)[number];
  readonly users?: number;
  readonly antennas?: number;
  readonly carriers?: number;
  readonly length?: number;
  readonly modulation?: Modulation;
  readonly snrDb?: number;
  readonly seed?: number;
}

const call = <T = MonoTypeOperatorFunction<AnyFrame>>(role: keyof typeof roles, params = {}, options = {}) =>
  (blockFor(role) as unknown as (params: object, options: object) => T)(params, options);

/** Frames of a small Rayleigh link. Its sizes all differ and fill no SIMD vector, so that a wrong stride shows. */
export function testFrames(link: TestLink = {}): Observable<AnyFrame> {
  const { at, users = 3, antennas = 13, carriers = 2, length = 5, modulation = '16qam', snrDb = 15, seed } = link;
  const sent = call<Observable<AnyFrame>>('testSource', { users, carriers, length, modulation }, { seed });
  if (at === 'sent') return sent;
  const received = sent.pipe(call('testChannel', { antennas }), call('testNoise', { snrDb }));
  return at === 'equalized' ? received.pipe(call('testEqualizer'), call('testDemapper')) : received;
}
