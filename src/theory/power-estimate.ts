import { poissonTail } from './finite-size.js';

/** A quantile of the mean of |·|² over this many samples of CN(0, 1), for probabilities that are not extreme. */
export function powerEstimateQuantile(samples: number, probability: number): number {
  let [low, high] = [0, 40];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (poissonTail(samples, samples * middle) < probability) low = middle;
    else high = middle;
  }
  return high;
}
