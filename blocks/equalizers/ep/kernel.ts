import {
  constellationOf,
  defineKernel,
  plain,
  type ComplexArray,
  type Constellation,
  type Kernels,
} from '../../../src/api.js';
import { boundAll, exampleLink, prepare, type Equalized } from '../shared/iterative.js';
import { ep } from './ep.plain.js';
import simd from './ep.wasm.js';

export interface EpOptions {
  readonly iterations: number;
  /** The share of the old prior that each iteration keeps. */
  readonly damping: number;
  readonly constellation: Constellation;
  readonly noisePower: number;
}

/** Beyond this growth of rounding errors, float32 no longer gives `ep` three digits. */
const trustedInflation = 5000;

export const epKernel = defineKernel({
  name: 'ep',
  writes: 3,
  plain: ep,
  simd,
  tolerance: 1e-3,
  example({ size, complex, real }) {
    const { estimate, H, y, sizes } = exampleLink(complex, size, 2);
    return [
      estimate,
      real(size),
      real(1),
      H,
      y,
      ...sizes,
      10,
      0.8,
      1,
      0.04,
      ...plain.alphabetOf(constellationOf('qpsk')),
    ];
  },
});

/** Expectation propagation. `recovered` says that some carrier was too close to singular for float32. */
export function epWith(
  kernels: Kernels,
  channel: ComplexArray,
  signal: ComplexArray,
  options: EpOptions,
): Equalized & { recovered: boolean } {
  const { iterations, damping, constellation, noisePower } = options;
  const { estimate, variance, sizes } = prepare(kernels, 'ep', channel, signal, iterations);
  const [carriers, antennas, users, length] = sizes;
  const settings = [
    antennas,
    users,
    length,
    iterations,
    damping,
    constellation.power,
    noisePower,
    ...plain.alphabetOf(constellation),
  ] as const;
  const inflation = kernels.blank(Float32Array, carriers);
  epKernel(kernels, estimate, variance, inflation, channel, signal, carriers, ...settings);
  let recovered = false;
  for (let k = 0; k < carriers; k++) {
    if (inflation[k] < trustedInflation) continue;
    recovered = true;
    if (kernels.backend === 'ts') break;
    const results = [
      plain.part(estimate, k, users * length),
      variance.subarray(k * users, (k + 1) * users),
      inflation.subarray(k, k + 1),
    ] as const;
    // The plain routine works in float64.
    ep(...results, plain.part(channel, k, antennas * users), plain.part(signal, k, antennas * length), 1, ...settings);
  }
  return { estimate, variance: boundAll(variance), recovered };
}
