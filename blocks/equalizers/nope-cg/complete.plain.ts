// With a step for each user, the Golub–Kahan recurrence (conjugate gradients with its directions kept orthogonal) reaches
// HV = PR, with V unitary and R real and bidiagonal. That serves every λ and every column of y, and the result is exact.
import { plain, type Planes } from '../../../src/api.js';
import {
  adjointTimes,
  columnOf,
  combination,
  dot,
  indices,
  overlaps,
  plus,
  scaled,
  setColumn,
  times,
  total,
  zeros,
} from '../shared/vectors.plain.js';
import { likeliestRidge, solveBidiagonal, type Bidiagonal } from './bidiagonal.plain.js';
import type { Carrier, Solution } from './carrier.plain.js';

const { energy } = plain;

function unitVector(size: number, index: number): Planes {
  const v = zeros(size);
  v.re[index] = 1;
  return v;
}

/** V's next column, and the norm β that `candidate` had in that direction. */
function extendBasis(basis: readonly Planes[], candidate: Planes): [Planes, number] {
  const orthogonal = (v: Planes) => plus(v, combination(basis, overlaps(basis, v)), -1);
  for (let pass = 0, v = candidate; pass < 2; pass++) {
    const before = energy(v);
    v = orthogonal(v);
    const after = energy(v);
    if (after > 0.5 * before && after > 1e-24) return [scaled(v, after ** -0.5), Math.sqrt(after)];
  }
  // The recurrence has closed on itself, so it starts again from the user that it has seen least of.
  const coverage = indices(candidate.re.length).map((user) => total(basis.map((v) => energy(v, user, user + 1))));
  const fresh = orthogonal(orthogonal(unitVector(coverage.length, coverage.indexOf(Math.min(...coverage)))));
  return [scaled(fresh, energy(fresh) ** -0.5), 0];
}

function bidiagonalize({ H, y, antennas, users, length }: Carrier): Bidiagonal & { basis: Planes[] } {
  const residuals = indices(length).map((time) => columnOf(y, time, length));
  const columns = residuals.map(() => zeros(users));
  const [basis, alphas, betas]: [Planes[], number[], number[]] = [[], [], []];
  let [v, p, beta] = [unitVector(users, 0), zeros(antennas), 0];
  for (let step = 0; step < users; step++) {
    basis.push(v);
    p = plus(times(H, v), p, -beta);
    const alpha = Math.sqrt(energy(p));
    p = scaled(p, alpha > 1e-12 ? 1 / alpha : 0);
    // Taking each p out of y at once keeps Pᴴy right even where rounding has left P far from orthogonal.
    for (let time = 0; time < length; time++) {
      const [re, im] = ([columns[time].re[step], columns[time].im[step]] = dot(p, residuals[time]));
      residuals[time] = plus(residuals[time], p, -re, -im);
    }
    [v, beta] = step + 1 < users ? extendBasis(basis, plus(adjointTimes(H, p), v, -alpha)) : [v, 0];
    alphas.push(alpha);
    betas.push(beta);
  }
  return { basis, alphas, betas, columns, antennas, outside: total(residuals.map((residual) => energy(residual))) };
}

export function solveComplete(carrier: Carrier): Solution {
  const { antennas, users, length, gains } = carrier;
  const { basis, ...problem } = bidiagonalize(carrier);
  const ridge = likeliestRidge(problem);
  const { columns, pivots, leans, cost } = solveBidiagonal(problem, ridge);
  const x = zeros(users * length);
  columns.forEach((column, time) => setColumn(x, time, length, combination(basis, column)));

  // (HᴴH + λI)⁻¹ = Σ wwᴴ/pivot over the conjugate directions w.
  const diagonal = gains.map(() => 0);
  for (let step = 0, w = basis[0]; step < users; step++) {
    if (step > 0) w = plus(basis[step], w, -leans[step - 1]);
    for (let user = 0; user < users; user++) diagonal[user] += energy(w, user, user + 1) / pivots[step];
  }
  return {
    x,
    // Rounding can take a very weak user's bias outside the bounds that its gain sets.
    biases: gains.map((gain, user) =>
      Math.min(Math.max(1 - ridge * diagonal[user], gain / (ridge + users)), gain / (gain + ridge)),
    ),
    uncertainties: diagonal.map((value) => (value * cost) / (antennas * length)),
  };
}
