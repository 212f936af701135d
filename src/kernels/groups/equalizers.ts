import type { ComplexArray } from '../../core/complex-array.js';
import { unknownVariance } from '../../core/frame.js';
import type { Machine } from '../machine.js';
import { blankComplex, expectShape } from './shared.js';

export interface Equalized {
  /** K×U×T, unbiased. */
  readonly estimate: ComplexArray;
  /** K×U. */
  readonly variance: Float32Array;
}

/** Checks what an iterative equalizer is given, and makes room for its result. */
function prepare(machine: Machine, kernel: string, channel: ComplexArray, signal: ComplexArray, iterations: number) {
  const [carriers, antennas, users] = channel.shape;
  const length = signal.shape[2];
  if (!Number.isInteger(iterations) || iterations < 1) throw new Error(`${kernel} needs one iteration or more`);
  expectShape(kernel, channel);
  expectShape(kernel, signal, [carriers, antennas, length]);
  return {
    estimate: blankComplex(machine, [carriers, users, length]),
    variance: machine.blank(Float32Array, carriers * users),
    sizes: [carriers, antennas, users, length] as const,
  };
}

function bounded(variance: Float32Array): Float32Array {
  for (let i = 0; i < variance.length; i++) if (!(variance[i] < unknownVariance)) variance[i] = unknownVariance;
  return variance;
}

export const equalizerKernels = (machine: Machine) => ({
  /** L-MMSE at an N0/Ex that it estimates, from at most two products with H for each iteration and column. */
  nopeCg(channel: ComplexArray, signal: ComplexArray, iterations: number): Equalized {
    const { estimate, variance, sizes } = prepare(machine, 'nopeCg', channel, signal, iterations);
    const [, , users, length] = sizes;
    // A complete Krylov space serves all the columns, so they pool their products for it.
    const steps = iterations * length >= users ? users : iterations;
    machine.routines.nopeCg(estimate, variance, channel, signal, ...sizes, steps);
    return { estimate, variance: bounded(variance) };
  },
});
