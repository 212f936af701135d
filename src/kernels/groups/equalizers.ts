import type { ComplexArray } from '../../frames/complex-array.js';
import type { Constellation } from '../../frames/constellation.js';
import { unknownVariance } from '../../frames/frame.js';
import type { Machine } from '../machine.js';
import { ep as epInDoublePrecision } from '../ts/ep.js';
import { part } from '../ts/planes.js';
import { readResiduals } from './amp.js';
import { blankComplex, expectShape } from './shared.js';
import { alphabetOf } from './soft-symbols.js';

export interface Equalized {
  /** K×U×T, unbiased. */
  readonly estimate: ComplexArray;
  /** K×U. */
  readonly variance: Float32Array;
}

export interface EpOptions {
  readonly iterations: number;
  /** The share of the old prior that each iteration keeps. */
  readonly damping: number;
  readonly constellation: Constellation;
  readonly noisePower: number;
}

/** Beyond this growth of rounding errors, float32 no longer gives `ep` three digits. */
const trustedInflation = 5000;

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
  /** L-MMSE at an N0/Ex that it estimates, from products with H and Hᴴ alone. `unfinished`: the cost was still falling fast. */
  nopeCg(channel: ComplexArray, signal: ComplexArray, iterations: number): Equalized & { unfinished: boolean } {
    const { estimate, variance, sizes } = prepare(machine, 'nopeCg', channel, signal, iterations);
    const [carriers, antennas, users, length] = sizes;
    // A complete Krylov space serves all the columns, so they pool their products for it. On few antennas, a few
    // products more also cost less than keeping a partial space conjugate.
    const affordable = Math.max(iterations * length, 5 * users > 3 * antennas ? 1.5 * iterations : 0);
    // Otherwise one step in twenty goes to pay for that keeping.
    const steps = users <= affordable ? users : Math.ceil(0.95 * iterations);
    // On a channel with dominant modes, a right answer is worth a higher cost.
    const mostSteps = Math.min(users, Math.floor(Math.max(steps, 5 * iterations * length)));
    const progress = machine.blank(Float32Array, carriers);
    machine.routines.nopeCg(estimate, variance, progress, channel, signal, ...sizes, steps, mostSteps);
    return { estimate, variance: bounded(variance), unfinished: progress.some((share) => share > 0.08) };
  },

  /** Approximate message passing with the constellation as its prior. */
  lama(
    channel: ComplexArray,
    signal: ComplexArray,
    options: Pick<EpOptions, 'iterations' | 'constellation'>,
  ): Equalized & { diverged: boolean } {
    const { iterations, constellation } = options;
    const { estimate, variance: gains, sizes } = prepare(machine, 'lama', channel, signal, iterations);
    const [carriers, antennas, users] = sizes;
    const residuals = machine.blank(Float32Array, 4 * carriers);
    machine.routines.columnEnergies(gains, channel, carriers, antennas, users);
    machine.routines.lama(
      estimate,
      residuals,
      channel,
      signal,
      ...sizes,
      iterations,
      constellation.power,
      ...alphabetOf(constellation),
    );
    return { estimate, ...readResiduals(machine, residuals, gains, antennas) };
  },

  /** Expectation propagation. `recovered` says that some carrier was too close to singular for float32. */
  ep(channel: ComplexArray, signal: ComplexArray, options: EpOptions): Equalized & { recovered: boolean } {
    const { iterations, damping, constellation, noisePower } = options;
    const { estimate, variance, sizes } = prepare(machine, 'ep', channel, signal, iterations);
    const [carriers, antennas, users, length] = sizes;
    const settings = [
      antennas,
      users,
      length,
      iterations,
      damping,
      constellation.power,
      noisePower,
      ...alphabetOf(constellation),
    ] as const;
    const inflation = machine.blank(Float32Array, carriers);
    machine.routines.ep(estimate, variance, inflation, channel, signal, carriers, ...settings);
    let recovered = false;
    for (let k = 0; k < carriers; k++) {
      if (inflation[k] < trustedInflation) continue;
      recovered = true;
      if (machine.routines.ep === epInDoublePrecision) break;
      const results = [
        part(estimate, k, users * length),
        variance.subarray(k * users, (k + 1) * users),
        inflation.subarray(k, k + 1),
      ] as const;
      epInDoublePrecision(
        ...results,
        part(channel, k, antennas * users),
        part(signal, k, antennas * length),
        1,
        ...settings,
      );
    }
    return { estimate, variance: bounded(variance), recovered };
  },
});
