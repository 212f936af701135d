import { plain } from '../../../src/api.js';
import type { Streams } from './streams.plain.js';
import type { Evidence } from './symbol-fit.plain.js';

/** The share of a symbol's old mean and variance that an iteration keeps. */
const damping = 0.25;

/** Weighs a column's estimates against the constellation. */
export function weigh(streams: Streams, column: number): Evidence {
  const { z, precisions } = streams.symbols(column);
  return { z, precisions, ...plain.posterior(z, precisions, streams.problem.alphabet) };
}

/** Moves each symbol's Gaussian prior to where its product with the estimate's likelihood has the posterior's moments. */
export function movePriors(streams: Streams, column: number, { z, precisions, mean, variances }: Evidence): void {
  const { problem, priors, heard, leaks, beliefs, moves, fit } = streams;
  precisions.forEach((w, user) => {
    const i = column * problem.width + user;
    const kept = damping / (1 + w * priors.variances[i]);
    // No prior is so sharp that later iterations could not move it.
    const variance = kept * priors.variances[i] + (1 - damping) * Math.max(variances[user], 1 / (1e4 + 100 * w));
    // A symbol that lies between two points asks for a negative precision. It gets a wide prior that still gives it the
    // right mean, which undoes wrong decisions that keeping the old prior would leave.
    const precision = Math.max(1 / variance - w, 0.05 * w, 0.5);
    priors.variances[i] = 1 / precision;
    for (const plane of ['re', 'im'] as const) {
      const estimate = z[plane][user];
      const shift = kept * (priors[plane][i] - estimate) + (1 - damping) * (mean[plane][user] - estimate);
      priors[plane][i] = estimate + shift * (1 + w / precision);
      const belief = fit.amplitude * priors[plane][i] + leaks[plane][i];
      moves[column] += (belief - beliefs[plane][i]) ** 2 / heard.variances[i];
      beliefs[plane][i] = belief;
    }
  });
}
