import { param } from '../../../src/api.js';

/**
 * Each estimate is a mean over a triangle that is centred on its own time. One that reaches 1/(3B) symbols to either
 * side lets as much noise through as a loop of bandwidth B.
 */
export const reachOf = (bandwidth: number): number => 1 / (3 * bandwidth);

/** The weights of the `reach` groups before a knot and the `reach` after it. */
export const triangle = (reach: number): Float32Array =>
  Float32Array.from({ length: 2 * reach }, (_, i) => 1 - Math.abs(i + 0.5 - reach) / reach);

/** The nearest power of two, and at least `least`. */
export const powerOfTwo = (size: number, least = 1): number => Math.max(least, 2 ** Math.round(Math.log2(size)));

export const bandwidthRange = { min: 1e-5, max: 0.1, usual: [0.0005, 0.03] } as const;

export const bandwidthParam = (usual: number) =>
  param.number({
    ...bandwidthRange,
    default: usual,
    description: 'The noise bandwidth B, as a fraction of the symbol rate. It averages over 1/(2B) symbols.',
  });
