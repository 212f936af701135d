import type { Planes } from '../../../src/api.js';
import { total, zeros } from '../shared/vectors.plain.js';
import { posteriorMean } from './posterior-mean.plain.js';

/** The problem ‖c − Rz‖² + λ‖z‖² + `outside`, summed over the columns c, with α on R's diagonal and β above it. */
export interface Bidiagonal {
  readonly alphas: readonly number[];
  readonly betas: readonly number[];
  readonly columns: readonly Planes[];
  readonly outside: number;
  readonly antennas: number;
}

/** A Kalman filter down R's rows, which subtracts no two large numbers, and back. Gives z and the least cost. */
export function solveBidiagonal({ alphas, betas, columns, outside }: Bidiagonal, ridge: number) {
  const [pivots, weights]: number[][] = [[], []];
  let precision = ridge;
  alphas.forEach((alpha, step) => {
    pivots.push(alpha ** 2 + precision);
    const share = precision / pivots[step];
    precision = ridge + betas[step] ** 2 * share;
    weights.push(share / precision);
  });
  const leans = alphas.map((alpha, step) => (alpha * betas[step]) / pivots[step]);
  let cost = outside + 1e-30;
  const solved = columns.map((column) => {
    const z = zeros(alphas.length);
    for (const plane of ['re', 'im'] as const) {
      for (let step = 0, prediction = 0; step < alphas.length; step++) {
        const surprise = column[plane][step] - alphas[step] * prediction;
        z[plane][step] = prediction + (alphas[step] * surprise) / pivots[step];
        cost += ridge * weights[step] * surprise ** 2;
        prediction = betas[step] * weights[step] * surprise;
      }
      for (let step = alphas.length - 2; step >= 0; step--) z[plane][step] -= leans[step] * z[plane][step + 1];
    }
    return z;
  });
  return { columns: solved, pivots, leans, cost };
}

/** −log₂ of the likelihood of log₂ λ, for Gaussian x and noise, with their common scale integrated out. */
function implausibility(problem: Bidiagonal, octaves: number): number {
  const ridge = 2 ** octaves;
  const { pivots, cost } = solveBidiagonal(problem, ridge);
  const volume = total(pivots.map((pivot) => Math.log2(pivot / ridge)));
  return problem.columns.length * (volume + problem.antennas * Math.log2(cost));
}

/** λ at the posterior mean of its logarithm. */
export const likeliestRidge = (problem: Bidiagonal): number =>
  2 ** posteriorMean((octaves) => implausibility(problem, octaves));
