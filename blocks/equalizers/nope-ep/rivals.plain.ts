// The variance that expectation propagation gives holds if its decisions are about right. On a nearly singular channel,
// other vectors of symbols, far away, may explain y as well. There are too many to try, but taken together they are as
// likely as a Gaussian vector, so the two evidences give the chance that the truth is among them.
import { plain } from '../../../src/api.js';
import { dot, indices, inverseOf, plus, scaled, times, total, weighted } from '../shared/vectors.plain.js';
import { isAmbiguous } from './amplitude.plain.js';
import { unheard } from './layout.js';
import { soundRidge } from './observe.plain.js';
import { carrierOf, gramOf, rowOf } from './problem.js';
import type { Streams } from './streams.plain.js';

/** Below this overlap of the users' channels, a wrong decision hardly moves the others. */
const tangled = 0.5;

/** Mixes into a column's variances the error that its estimates have if the decisions are wrong, and returns the chance of that. */
export function allowForRivals(streams: Streams, column: number): number {
  const { problem, heard, leaks, fit, noise } = streams;
  if (!(problem.overlaps[carrierOf(problem, column)] > tangled)) return 0;
  const { users, width, columns, alphabet } = problem;
  noise.adopt(column);
  const [G, noisePower] = [gramOf(problem, column), noise.powers[column]];
  const ridge = soundRidge(G, indices(users).fill(noisePower / fit.amplitude ** 2));
  const decided = scaled(streams.decisions(column), fit.amplitude);
  const centre = plus(decided, rowOf(problem, leaks, column), 1);
  const pull = weighted(decided, (user) => ridge[user]);
  const side = plus(plus(rowOf(problem, problem.matched, column), times(G, centre), -1), pull, -1);
  const inverse = inverseOf(G, ridge);
  // From the decisions to the L-MMSE estimate.
  const step = inverse.times(side);

  const misfit = (dot(step, side)[0] - dot(decided, pull)[0]) / noisePower;
  const narrowing = inverse.logDeterminant() - total(ridge.map(Math.log));
  const choices = users * alphabet[2] * Math.log(alphabet[1]);
  // An amplitude that was chosen to suit a few decisions flatters them.
  const fitting = isAmbiguous(problem)
    ? Math.log1p(total(streams.symbols(column).precisions) / users) / (2 * columns)
    : 0;
  const chance = 1 / (1 + Math.exp(narrowing - choices - fitting - misfit));

  const distance = plus(rowOf(problem, heard, column), plus(centre, step, 1), -1);
  for (let user = 0, i = column * width; user < users; user++, i++) {
    const otherwise = plain.energy(distance, user, user + 1) + noisePower * inverse.diagonal[user];
    const mixed = (1 - chance) * heard.variances[i] + chance * otherwise;
    if (Math.max(mixed, heard.variances[i]) < unheard) heard.variances[i] = mixed;
  }
  return chance;
}
