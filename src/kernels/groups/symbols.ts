import type { ComplexArray, Dimensions } from '../../core/complex-array.js';
import type { Constellation } from '../../core/constellation.js';
import type { Symbols } from '../../core/frame.js';
import type { Random } from '../../core/random.js';
import type { Machine } from '../machine.js';
import { seedFrom } from './random.js';
import { blankComplex, expectShape } from './shared.js';

/** Sums over a frame's carriers and times, one for each user. */
export interface ErrorCounts {
  readonly symbolErrors: Float64Array;
  readonly bitErrors: Float64Array;
  readonly squaredError: Float64Array;
}

function nearest(machine: Machine, values: ComplexArray, constellation: Constellation): Uint16Array {
  const count = expectShape('decide', values);
  const indices = machine.blank(Uint16Array, count);
  const { bits, spacing } = constellation;
  if (spacing) machine.routines.decideSquare(indices, values, count, bits, spacing);
  else machine.routines.decideCircle(indices, values, constellation, count, 2 ** bits);
  return indices;
}

function symbolsAt(
  machine: Machine,
  indices: Uint16Array,
  values: ComplexArray,
  constellation: Constellation,
): Symbols {
  machine.routines.lookUp(values, indices, constellation, indices.length, constellation.bits);
  return { indices, values, constellation };
}

export const symbolKernels = (machine: Machine) => ({
  /** Symbols drawn uniformly from the constellation. */
  drawSymbols(shape: Dimensions, constellation: Constellation, random: Random): Symbols {
    const values = blankComplex(machine, shape);
    const indices = machine.blank(Uint16Array, values.re.length);
    machine.routines.labels(indices, indices.length, constellation.bits, ...seedFrom(random));
    return symbolsAt(machine, indices, values, constellation);
  },

  /** The nearest point to each sample. */
  decide: (samples: ComplexArray, constellation: Constellation): Symbols =>
    symbolsAt(machine, nearest(machine, samples, constellation), blankComplex(machine, samples.shape), constellation),

  /** Decides each sample of an estimate, and compares it with what was sent. */
  countErrors(estimate: ComplexArray, sent: Symbols): ErrorCounts {
    const [carriers, users, length] = estimate.shape;
    const count = expectShape('countErrors', sent.values, estimate.shape);
    if (!(sent.indices instanceof Uint16Array) || sent.indices.length !== count) {
      throw new Error(`countErrors needs a Uint16Array of ${count} symbol indices`);
    }
    const decided = nearest(machine, estimate, sent.constellation);
    const sums = machine.blank(Float64Array, 3 * users);
    machine.routines.countErrors(sums, decided, sent.indices, estimate, sent.values, carriers, users, length);
    return {
      symbolErrors: sums.subarray(0, users),
      bitErrors: sums.subarray(users, 2 * users),
      squaredError: sums.subarray(2 * users),
    };
  },
});
