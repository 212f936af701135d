import type { Planes } from '../../../src/api.js';
import { dot, indices, inverseOf, plus, scaled, store, times, total, weighted } from '../shared/vectors.plain.js';
import { leastRidge, unheard } from './layout.js';
import { gramOf, rowOf } from './problem.js';
import type { Streams } from './streams.plain.js';

/** The ridges, raised to what float32 needs. */
export const soundRidge = (G: Planes, ridge: readonly number[]): number[] =>
  ridge.map((value, user) => Math.max(value, leastRidge * G.re[user * ridge.length + user]));

/**
 * Updates what is `heard` in one column: the unbiased L-MMSE estimate of each user's stream, whose Gaussian prior is
 * that of amplitude·(symbol + blur) + leak. It also tells the noise what the fit has left.
 */
export function observe({ problem, heard, priors, leaks, forcedLeaks, fit, noise }: Streams, column: number): void {
  const [G, first] = [gramOf(problem, column), column * problem.width];
  const row = (rows: Planes) => rowOf(problem, rows, column);
  // An error in one user's leak is the same at all times, so it does not average out of the others' streams. Fed back,
  // it would grow; zero forcing keeps the users apart.
  const mean = plus(scaled(row(priors), fit.amplitude), row(forcedLeaks), 1);
  const variances = indices(problem.users).map(
    (user) => fit.amplitude ** 2 * (priors.variances[first + user] + fit.blurs[user]) + leaks.variances[first + user],
  );
  const ridge = soundRidge(
    G,
    variances.map((variance) => noise.powers[column] / variance),
  );

  const { times: solve, diagonal, bias } = inverseOf(G, ridge);
  const step = solve(plus(row(problem.matched), times(G, mean), -1));
  const spreads = variances.map((variance, user) => (variance * ridge[user] * diagonal[user]) / bias[user]);
  const isHeard = (user: number) => bias[user] > 1e-18 && spreads[user] < unheard;
  const unbiased = weighted(step, (user) => (isHeard(user) ? 1 / bias[user] : 0));
  store(heard, first, plus(mean, unbiased, 1));
  spreads.forEach((spread, user) => (heard.variances[first + user] = isHeard(user) ? spread : unheard));

  // With e the fit's distance from zero forcing, Ge = ridge·step.
  const distance = plus(row(problem.forced), plus(mean, step, 1), -1);
  const pull = weighted(step, (user) => ridge[user]);
  noise.residuals[column] = dot(distance, pull)[0];
  noise.freedoms[column] = total([...bias]);
}
