import { fromDb, InputError, param, type ComplexArray } from '../../../src/api.js';

/** A standard's table of taps. */
export interface Profile {
  /** In delay spreads, unless `inNanoseconds`. */
  readonly delays: readonly number[];
  readonly inNanoseconds?: true;
  /** Of the scattered waves. They are not normalized. */
  readonly powersDb: readonly number[];
  /** Of the line of sight, which arrives with the first tap. */
  readonly directDb?: number;
}

/** One draw of a channel: the taps×B×U gains at any time, in seconds. Each user's have a mean energy of 1. */
export type Fading = (seconds: number) => ComplexArray;

export const profileParams = {
  delaySpreadNs: param.number({
    optional: true,
    unit: 'ns',
    min: 0,
    max: 1e5,
    usual: [10, 1000],
    description: "What the table's delays are multiplied by; 100 unless stated.",
  }),
  subcarrierSpacingHz: param.number({
    default: 30_000,
    unit: 'Hz',
    min: 1,
    max: 1e9,
    usual: [15_000, 120_000],
    description: 'Δf, between neighbouring carriers. A symbol time lasts 15/14 of 1/Δf, as in 5G.',
  }),
};

export function delaysInSeconds({ delays, inNanoseconds }: Profile, delaySpreadNs?: number): number[] {
  if (inNanoseconds && delaySpreadNs !== undefined) {
    throw new InputError('this model has its delay spread in its name; leave `delaySpreadNs` out, or choose A to E');
  }
  return delays.map((delay) => 1e-9 * delay * (inNanoseconds ? 1 : (delaySpreadNs ?? 100)));
}

/** The taps' shares of the power, where the scattered waves arrive `scatteredGain` times as strong as the table says. */
export function sharesOf({ powersDb, directDb = -Infinity }: Profile, scatteredGain = 1) {
  const scattered = powersDb.map((db) => scatteredGain * fromDb(db));
  const total = scattered.reduce((sum, power) => sum + power, fromDb(directDb));
  return { scattered: scattered.map((power) => power / total), direct: fromDb(directDb) / total };
}
