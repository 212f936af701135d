// The second moments of a channel estimate from pilots. Powers are those of one entry of H.
import type { Preamble } from '../fields.js';
import { total } from './vectors.plain.js';

export interface Training {
  readonly preamble: Preamble;
  /** For each sequence, the mean power of its least-squares estimate. */
  readonly heard: readonly number[];
  /** For each user, its share of the channel power on its sequence. */
  readonly shares: readonly number[];
}

export interface Statistics {
  /** For each user, the factor from its sequence's least-squares estimate to its own L-MMSE one. */
  readonly weights: number[];
  /** Σᵤ of the L-MMSE estimates' error variances. */
  readonly error: number;
  /** The mean of the part of a least-squares estimate's noise that shows as a loss of gain. */
  readonly gainLoss: number;
}

/** A user that seems lost in the noise keeps this weight, so that its column is not empty. */
const leastWeight = 1e-3;

export function statisticsOf({ preamble, heard, shares }: Training, noisePower: number): Statistics {
  const noise = noisePower / (preamble.length * preamble.power);
  const shrinks = heard.map((power) => (power > 0 ? Math.max(1 - noise / power, leastWeight) : 0));
  const weights = shares.map((share, user) => share * shrinks[user % preamble.length]);
  return {
    weights,
    error: total(weights.map((weight, user) => weight * heard[user % preamble.length] * (1 - weight))),
    gainLoss: (noise * total(shrinks.map((shrink) => 1 - shrink))) / shrinks.length,
  };
}

/** The N0 that explains the power that the data leaves outside the estimated channels, where Ĥ's error adds to it. */
export function noiseBehind(unexplained: number, training: Training, signalPower: number): number {
  let [low, high] = [0, unexplained];
  for (let halving = 0; halving < 24; halving++) {
    const middle = (low + high) / 2;
    if (middle + signalPower * statisticsOf(training, middle).error < unexplained) low = middle;
    else high = middle;
  }
  return high;
}
