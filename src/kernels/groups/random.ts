import type { ComplexArray, Dimensions } from '../../frames/complex-array.js';
import type { Random } from '../../base/keyed-random.js';
import type { Machine } from '../machine.js';
import type { Seed } from '../ts/random.js';
import { blankComplex, expectShape } from './shared.js';

export const seedFrom = (random: Random): Seed => [
  random.uint32() | 0,
  random.uint32() | 0,
  random.uint32() | 0,
  random.uint32() | 0,
];

export const randomKernels = (machine: Machine) => ({
  /** Circular complex Gaussian samples with mean |·|² equal to `power`. */
  gaussian(shape: Dimensions, power: number, random: Random): ComplexArray {
    const samples = blankComplex(machine, shape);
    machine.routines.gaussian(samples, samples.re.length, Math.sqrt(power), ...seedFrom(random));
    return samples;
  },

  /** The signal plus `gaussian` noise, in one pass. */
  addNoise(signal: ComplexArray, power: number, random: Random): ComplexArray {
    const noisy = blankComplex(machine, signal.shape);
    machine.routines.addNoise(noisy, signal, expectShape('addNoise', signal), Math.sqrt(power), ...seedFrom(random));
    return noisy;
  },
});
