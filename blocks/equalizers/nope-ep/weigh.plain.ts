import { plain, type Alphabet, type Planes } from '../../../src/api.js';
import { indices, plus, scaled } from '../shared/vectors.plain.js';

const { part, posterior } = plain;

/** The rows of `sums`, each with one entry for a user. z is a symbol's estimate, and w the inverse of its variance. */
export const sumRows = {
  /** Σ w·Re(z·E[x]*) and Σ w·E|x|², whose ratio is the factor by which the amplitude is too small. */
  overlap: 0,
  energy: 1,
  /** Σ w²(E|z − x|² − 1/w) and Σ w², whose ratio is the variance that is not accounted for. */
  surprise: 2,
  information: 3,
  /** Σ g²(|z|² − 1/w) and Σ g², with g = 1/(1 + 1/w): their ratio is the symbols' power, whatever their shape. */
  power: 4,
  powerWeight: 5,
  count: 6,
} as const;

/**
 * Weighs each estimate in the `count` listed `columns` against the constellation, and gathers the `sums`. Then it moves the symbol's Gaussian
 * prior, by the share 1 − `damping`, to where its product with the estimate's likelihood has the posterior's mean and
 * variance. `beliefs` keeps what each stream is thought to hold, and `moves` adds up how far that has moved in each column.
 */
export function weigh(
  sums: Float32Array,
  priors: Planes,
  priorVariances: Float32Array,
  beliefs: Planes,
  moves: Float32Array,
  heard: Planes,
  heardVariances: Float32Array,
  leaks: Planes,
  leakVariances: Float32Array,
  blurs: Float32Array,
  amplitude: number,
  damping: number,
  columns: Int32Array,
  count: number,
  width: number,
  ...alphabet: Alphabet
): void {
  sums.fill(0);
  for (const column of columns.subarray(0, count)) {
    const first = column * width;
    const z = scaled(plus(part(heard, column, width), part(leaks, column, width), -1), 1 / amplitude);
    const precisions = indices(width).map(
      (user) => 1 / ((heardVariances[first + user] + leakVariances[first + user]) / amplitude ** 2 + blurs[user]),
    );
    const { mean, variances } = posterior(z, precisions, alphabet);

    precisions.forEach((w, user) => {
      const i = first + user;
      const gather = (row: number, value: number) => (sums[row * width + user] += value);
      const miss = (z.re[user] - mean.re[user]) ** 2 + (z.im[user] - mean.im[user]) ** 2 + variances[user];
      const clarity = w / (1 + w);
      gather(sumRows.overlap, w * (z.re[user] * mean.re[user] + z.im[user] * mean.im[user]));
      gather(sumRows.energy, w * (mean.re[user] ** 2 + mean.im[user] ** 2 + variances[user]));
      gather(sumRows.surprise, w * (w * miss - 1));
      gather(sumRows.information, w * w);
      gather(sumRows.power, clarity ** 2 * (z.re[user] ** 2 + z.im[user] ** 2 - 1 / w));
      gather(sumRows.powerWeight, clarity ** 2);
      if (damping === 1) return;

      // No prior is so sharp that later iterations could not move it.
      const sharpened = Math.min(1 / variances[user], 1e4 + 100 * w);
      const kept = damping / priorVariances[i];
      const precision = kept + (1 - damping) * (sharpened - w);
      const usable = sharpened - w > 1e-6;
      if (usable) priorVariances[i] = 1 / precision;
      for (const plane of ['re', 'im'] as const) {
        const shift = mean[plane][user] * sharpened - z[plane][user] * w;
        if (usable) priors[plane][i] = (kept * priors[plane][i] + (1 - damping) * shift) / precision;
        const belief = amplitude * priors[plane][i] + leaks[plane][i];
        moves[column] += (belief - beliefs[plane][i]) ** 2 / heardVariances[i];
        beliefs[plane][i] = belief;
      }
    });
  }
}
