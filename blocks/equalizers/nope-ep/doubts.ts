import type { Constellation } from '../../../src/api.js';
import { indices, total } from '../shared/vectors.plain.js';
import type { Interferers } from './interferers.js';
import type { Link } from './link.js';
import { gapOf } from './propagate.js';

/** Whether some waveform is nearly the same at all times, as a DC offset is. */
function hasSteadyWaveform({ waveforms: { re, im, shape } }: Interferers): boolean {
  const [carriers, length, count] = shape;
  return indices(carriers * count).some((index) => {
    const places = indices(length).map((time) => (Math.floor(index / count) * length + time) * count + (index % count));
    return total(places.map((i) => re[i])) ** 2 + total(places.map((i) => im[i])) ** 2 > 0.9 * length;
  });
}

/** A warning, where the frame shows that the reported variance may not hold. */
export function doubtAbout(
  { blur, isGuessed }: { readonly blur: number; readonly isGuessed: boolean },
  { carriers, users, length }: Link,
  constellation: Constellation,
  interferers: Interferers | undefined,
): string | undefined {
  const [symbols, gap] = [carriers * users * length, gapOf(constellation)];
  if (isGuessed && symbols <= 16) {
    return (
      'with no spare antenna, 16 symbols or fewer hardly show the noise power, and the variance may be far too small; ' +
      'raise `carriers` or `length`, or use `ep`'
    );
  }
  // Fewer symbols, or a noise power that is not measured, can show such a blur by chance.
  if (!isGuessed && symbols >= 64 && blur > gap / 16) {
    return (
      'the symbols lie far from the constellation, as when a phase moves within the frame or the modulation is another; ' +
      'the variance may be too small'
    );
  }
  // A stream that never touches one edge of the constellation fits as well when it is shifted by a point.
  const missesAnEdge = constellation.spacing > 0 && (1 - 2 ** (-constellation.bits / 2)) ** length > 1e-3;
  // In a few symbol times any waveform may be steady by chance.
  if (interferers && missesAnEdge && length >= 8 && hasSteadyWaveform(interferers)) {
    return (
      'an interferer is steady, like a DC offset, and in so short a frame it can pass for a shift of the symbols; ' +
      'the variance may be too small, so raise `length` or remove the offset'
    );
  }
  return undefined;
}
