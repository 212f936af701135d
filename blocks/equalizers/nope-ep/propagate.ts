import { plain, type Alphabet, type Constellation, type Kernels } from '../../../src/api.js';
import type { Interferers } from './interferers.js';
import { propagateKernel } from './kernel.js';
import type { Link } from './link.js';

/** The squared distance between neighbouring points. */
export const gapOf = ({ spacing, bits }: Constellation): number => 4 * (spacing || Math.sin(Math.PI / 2 ** bits)) ** 2;

/** In the frame's memory, where a kernel takes it without a copy. */
function residentAlphabet(kernels: Kernels, constellation: Constellation): Alphabet {
  const [{ re, im }, count, axes] = plain.alphabetOf(constellation);
  const points = kernels.blankComplex([1, 1, count]);
  points.re.set(re);
  points.im.set(im);
  return [points, count, axes];
}

/** The estimate and its variance in the frame's units, and what was fitted in the link's. */
export function propagate(
  kernels: Kernels,
  link: Link,
  constellation: Constellation,
  interferers: Interferers | undefined,
  iterations: number,
) {
  const { carriers, users, length } = link;
  const estimate = kernels.blankComplex([carriers, users, length]);
  const variance = kernels.blank(Float32Array, carriers * users);
  const found = kernels.blank(Float32Array, 4);
  const [points, count, axes] = residentAlphabet(kernels, constellation);
  propagateKernel(
    kernels,
    estimate,
    variance,
    found,
    link.gram,
    link.matched,
    link.forced,
    link.outside,
    link.noiseGains,
    link.ranks,
    link.overlaps,
    // Without interferers, these three are not read.
    interferers?.waveforms ?? points,
    interferers?.couplingPowers ?? link.ranks,
    interferers?.counts ?? link.ranks,
    interferers?.insideEnergy ?? 0,
    carriers,
    link.antennas,
    users,
    length,
    interferers?.waveforms.shape[2] ?? 0,
    iterations,
    link.unit,
    gapOf(constellation),
    points,
    count,
    axes,
  );
  return { estimate, variance, amplitude: found[0], noisePower: found[1], blur: found[2], isGuessed: found[3] === 1 };
}
