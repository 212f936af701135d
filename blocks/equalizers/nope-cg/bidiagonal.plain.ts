import type { Planes } from '../../../src/api.js';
import { total, zeros } from '../shared/vectors.plain.js';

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

/** −log₂ of the posterior of log₂ λ, for Gaussian x and noise, with their common scale integrated out. */
function implausibility(problem: Bidiagonal, octaves: number): number {
  const ridge = 2 ** octaves;
  const { pivots, cost } = solveBidiagonal(problem, ridge);
  const volume = total(pivots.map((pivot) => Math.log2(pivot / ridge)));
  // Where y says little, as with no spare antenna, this prior keeps clear of both zero forcing and the matched filter.
  const prior = 2 * Math.log2(1 + ridge) - 0.25 * octaves;
  return problem.columns.length * (volume + problem.antennas * Math.log2(cost)) + prior;
}

const offsets = [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5];

/** λ at the posterior mean of its logarithm, on a grid that closes in until it resolves the posterior. */
export function likeliestRidge(problem: Bidiagonal): number {
  for (let centre = -17, spacing = 6; ; spacing /= 4) {
    const scores = offsets.map((offset) => implausibility(problem, centre + spacing * offset));
    const weights = scores.map((score) => 2 ** (Math.min(...scores) - score));
    const moment = (order: number) => total(offsets.map((offset, i) => offset ** order * weights[i])) / total(weights);
    centre += spacing * moment(1);
    if (moment(2) - moment(1) ** 2 > 0.25 || spacing < 0.1) return 2 ** centre;
  }
}
