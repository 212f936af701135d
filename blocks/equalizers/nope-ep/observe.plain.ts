import { plain, type Planes } from '../../../src/api.js';
import { dot, indices, inverseOf, plus, scaled, store, times, total, weighted } from '../shared/vectors.plain.js';
import { leastRidge, unheard, widthOf } from './layout.js';

const { part } = plain;

/**
 * The unbiased L-MMSE estimate of what each user's stream holds, in the `count` listed `columns`, with its variance.
 * A stream's Gaussian prior is that of amplitude·(symbol + blur) + leak. `residuals` gets the energy that the fit adds
 * to that of zero forcing, and `freedoms` the dimensions that it has fitted.
 */
export function observe(
  heard: Planes,
  heardVariances: Float32Array,
  residuals: Float32Array,
  freedoms: Float32Array,
  gram: Planes,
  matched: Planes,
  forced: Planes,
  priors: Planes,
  priorVariances: Float32Array,
  leaks: Planes,
  leakVariances: Float32Array,
  blurs: Float32Array,
  noisePowers: Float32Array,
  columns: Int32Array,
  count: number,
  amplitude: number,
  users: number,
  length: number,
): void {
  for (const column of columns.subarray(0, count)) {
    const first = column * widthOf(users);
    const row = ({ re, im }: Planes) => ({
      re: re.subarray(first, first + users),
      im: im.subarray(first, first + users),
    });
    const G = part(gram, Math.floor(column / length), users * users);
    const mean = plus(scaled(row(priors), amplitude), row(leaks), 1);
    const variances = indices(users).map(
      (user) => amplitude ** 2 * (priorVariances[first + user] + blurs[user]) + leakVariances[first + user],
    );
    const ridge = variances.map((variance, user) =>
      Math.max(noisePowers[column] / variance, leastRidge * G.re[user * users + user]),
    );

    const { times: solve, diagonal, bias } = inverseOf(G, ridge);
    const step = solve(plus(row(matched), times(G, mean), -1));
    const spreads = indices(users).map((user) => (variances[user] * ridge[user] * diagonal[user]) / bias[user]);
    const isHeard = (user: number) => bias[user] > 1e-18 && spreads[user] < unheard;
    store(
      heard,
      first,
      plus(
        mean,
        weighted(step, (user) => (isHeard(user) ? 1 / bias[user] : 0)),
        1,
      ),
    );
    heardVariances.set(
      spreads.map((spread, user) => (isHeard(user) ? spread : unheard)),
      first,
    );

    // With e the fit's distance from zero forcing, Ge = ridge·step.
    const distance = plus(row(forced), plus(mean, step, 1), -1);
    residuals[column] = dot(
      distance,
      weighted(step, (user) => ridge[user]),
    )[0];
    freedoms[column] = total([...bias]);
  }
}
