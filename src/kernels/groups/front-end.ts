import type { ComplexArray } from '../../frames/complex-array.js';
import type { Random } from '../../base/keyed-random.js';
import type { Machine } from '../machine.js';
import { randomKernels } from './random.js';
import { blankComplex, expectLength, expectShape } from './shared.js';

function expectEntries(kernel: string, entries: number, signal: ComplexArray): void {
  expectShape(kernel, signal);
  if (entries !== 1 && entries !== signal.shape[1]) {
    throw new Error(`${kernel} was given ${entries} settings for ${signal.shape[1]} streams`);
  }
}

/** What radio hardware does to a K×streams×T signal. Each takes one setting for all streams, or one for each. */
export function frontEndKernels(machine: Machine) {
  const { routines } = machine;
  const { gaussian } = randomKernels(machine);

  function doubles(values: ArrayLike<number>): Float64Array {
    const copy = machine.blank(Float64Array, values.length);
    copy.set(values);
    return copy;
  }

  /** The last arguments of a routine with a table. One entry makes the signal one long row, which fills the lanes. */
  function layout(kernel: string, signal: ComplexArray, width: number, entries: readonly (readonly number[])[]) {
    expectEntries(kernel, entries.length, signal);
    const table = machine.blank(Float32Array, width * entries.length);
    for (let i = 0; i < table.length; i++) table[i] = entries[Math.floor(i / width)][i % width];
    const [carriers, streams, length] = signal.shape;
    const rows = entries.length === 1 ? 1 : carriers * streams;
    return [table, entries.length, rows, entries.length === 1 ? signal.re.length : length] as const;
  }

  return {
    /** The mean of |·|² in each stream, over carriers and time. */
    streamPowers(signal: ComplexArray): Float64Array {
      expectShape('streamPowers', signal);
      const [carriers, streams, length] = signal.shape;
      const powers = machine.blank(Float64Array, streams);
      routines.streamPowers(powers, signal, streams, carriers * streams, length);
      return powers;
    },

    /** I′ = aI + bQ + c and Q′ = dI + eQ + f, for [a, b, c, d, e, f]. */
    mixIq(signal: ComplexArray, mixes: readonly (readonly number[])[]): ComplexArray {
      const out = blankComplex(machine, signal.shape);
      routines.mixIq(out, signal, ...layout('mixIq', signal, 6, mixes));
      return out;
    },

    /** Rounds I and Q to the nearest of 2^bits levels that lie `step` apart around 0, then multiplies by `gain`. */
    quantize(signal: ComplexArray, converters: readonly { bits: number; step: number; gain: number }[]): ComplexArray {
      const out = blankComplex(machine, signal.shape);
      const entries = converters.map(({ bits, step, gain }) => [
        Math.fround(step) || 1,
        2 ** (bits - 1) - 0.5,
        step * gain,
      ]);
      routines.quantize(out, signal, ...layout('quantize', signal, 3, entries));
      return out;
    },

    /** Rapp's curve, then a turn by cycles·2u/(1 + u), with u = (|x|/saturation)² and |cycles| ≤ ¼. */
    compress(
      signal: ComplexArray,
      amplifiers: readonly { saturation: number; smoothness: number; cycles: number }[],
    ): ComplexArray {
      const out = blankComplex(machine, signal.shape);
      const entries = amplifiers.map(({ saturation, smoothness, cycles }) => [
        Math.min(1 / saturation, 1e38),
        smoothness,
        cycles,
      ]);
      routines.compress(out, signal, ...layout('compress', signal, 3, entries));
      return out;
    },

    /** Adds Gaussian noise of `power` to each sample with `probability`. */
    addImpulses(
      signal: ComplexArray,
      impulses: readonly { probability: number; power: number }[],
      random: Random,
    ): ComplexArray {
      const out = blankComplex(machine, signal.shape);
      const [noise, gate] = [gaussian(signal.shape, 1, random), gaussian(signal.shape, 1, random)];
      // |gate|² is exponential, so it passes −ln p with probability p.
      const entries = impulses.map(({ probability, power }) => [Math.sqrt(power), -Math.log(probability)]);
      routines.addGated(out, signal, noise, gate, ...layout('addImpulses', signal, 2, entries));
      return out;
    },

    /** Adds amplitude·exp(2πj·rate·b) to row b of each column: what a line array receives from afar. */
    addPlaneWaves(a: ComplexArray, rates: Float32Array, amplitudes: Float32Array): ComplexArray {
      expectShape('addPlaneWaves', a);
      for (const values of [rates, amplitudes]) expectLength('addPlaneWaves', values, a.shape[2]);
      const out = blankComplex(machine, a.shape);
      routines.addPlaneWaves(out, a, rates, amplitudes, ...a.shape);
      return out;
    },

    /** x[t]·exp(2πj·rate·(start + t)), with rates in cycles a sample and a whole `start` from 0 up. */
    shiftFrequency(signal: ComplexArray, rates: ArrayLike<number>, start = 0): ComplexArray {
      expectEntries('shiftFrequency', rates.length, signal);
      if (!Number.isSafeInteger(start) || start < 0) throw new Error(`shiftFrequency cannot start at sample ${start}`);
      const [carriers, streams, length] = signal.shape;
      const out = blankComplex(machine, signal.shape);
      routines.shiftFrequency(out, signal, doubles(rates), rates.length, carriers * streams, length, start);
      return out;
    },

    /** Turns the signal by phases that start at `from` and take a Gaussian step before each sample, all in cycles. */
    wanderPhase(
      signal: ComplexArray,
      from: ArrayLike<number>,
      deviations: ArrayLike<number>,
      random: Random,
    ): { signal: ComplexArray; phases: Float64Array } {
      const [walks, length] = [from.length, signal.shape[2]];
      expectEntries('wanderPhase', walks, signal);
      if (deviations.length !== walks) throw new Error('wanderPhase needs one deviation for each phase');
      const [out, phases] = [blankComplex(machine, signal.shape), doubles(from)];
      const cycles = machine.blank(Float32Array, walks * length);
      routines.walkPhases(
        cycles,
        phases,
        gaussian([1, walks, length], 2, random).re,
        doubles(deviations),
        walks,
        length,
      );
      routines.turnPhases(out, signal, cycles, cycles.length, signal.re.length);
      return { signal: out, phases };
    },
  };
}
