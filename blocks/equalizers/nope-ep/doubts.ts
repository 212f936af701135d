import type { Constellation } from '../../../src/api.js';
import { indices } from '../shared/vectors.plain.js';
import type { Interferers } from './interferers.js';
import type { Link } from './link.js';
import { gapOf } from './propagate.js';

/** Whether some waveform is nearly a tone that turns by a multiple of 90° a symbol, as a DC offset does. */
function hasLatticeTone({ waveforms: { re, im, shape } }: Interferers): boolean {
  const [carriers, length, count] = shape;
  const powerAt = (first: number, quarters: number) => {
    let [x, y] = [0, 0];
    for (let i = first; i < first + length * count; i += count) {
      for (let turn = 0; turn < quarters; turn++) [x, y] = [-y, x];
      [x, y] = [x + re[i], y + im[i]];
    }
    return (x * x + y * y) / length;
  };
  return indices(carriers * count).some((index) =>
    indices(4).some(
      (quarters) => powerAt(Math.floor(index / count) * length * count + (index % count), quarters) > 0.9,
    ),
  );
}

/** A warning, where the frame shows that the reported variance may not hold. */
export function doubtAbout(
  { blur, isGuessed }: { readonly blur: number; readonly isGuessed: boolean },
  { carriers, users, length }: Link,
  constellation: Constellation,
  interferers: Interferers | undefined,
  iterations: number,
): string | undefined {
  const [symbols, gap] = [carriers * users * length, gapOf(constellation)];
  if (isGuessed && symbols <= 16) {
    return (
      'with no spare antenna, 16 symbols or fewer hardly show the noise power, and the variance may be far too small; ' +
      'raise `carriers` or `length`, or use `ep`'
    );
  }
  if (isGuessed && iterations < 5)
    return 'with no spare antenna, fewer than 5 `iterations` do not find the noise power, and `lmmse` may do better';
  // Fewer symbols, or a noise power that is not measured, can show such a blur by chance.
  if (!isGuessed && symbols >= 64 && blur > gap / 16) {
    return (
      'the symbols lie far from the constellation, as when a phase moves within the frame, the modulation is another, ' +
      'or it is too dense for the interferers; the variance may be too small'
    );
  }
  // A stream that never touches one edge of the constellation fits as well when it is shifted by a point.
  const missesAnEdge = constellation.spacing > 0 && (1 - 2 ** (-constellation.bits / 2)) ** length > 1e-3;
  // In a few symbol times any waveform may look like one by chance.
  if (interferers && missesAnEdge && length >= 8 && hasLatticeTone(interferers)) {
    return (
      'an interferer is a DC offset or a tone at a multiple of a quarter of the symbol rate, which in so short a frame can pass for a shift of the symbols; ' +
      'the variance may be too small, so raise `length` or remove the offset'
    );
  }
  return undefined;
}
