import { plain, type Planes } from '../../../src/api.js';
import { adjointTimes, columnOf, indices, inverseOf, plus, times, weighted } from '../shared/vectors.plain.js';
import type { Gaussians, Streams } from './streams.plain.js';

const { part } = plain;

/**
 * What the interferers leak into each user's stream is V·c, with their `waveforms` V (T×R) and R unknown couplings c.
 * Each symbol's leak is predicted from the stream's other symbols alone, so that a wrong decision cannot confirm itself.
 * `couplingPowers` (R×width) is c's prior variance.
 */
export function separate({ problem, priors, fit }: Streams, leaks: Gaussians, heard: Gaussians): void {
  if (!problem.interferers) return;
  const { waveforms, couplingPowers, waveformCount: count } = problem.interferers;
  const { carriers, users, width, length } = problem;
  const { amplitude, blurs } = fit;
  for (let k = 0; k < carriers; k++) {
    const V = part(waveforms, k, length * count);
    for (let user = 0; user < users; user++) {
      const stream = (rows: Planes) => columnOf(part(rows, k, length * width), user, width);
      const places = indices(length).map((time) => (k * length + time) * width + user);
      const excess = plus(stream(heard), stream(priors), -amplitude);
      const precisions = places.map(
        (i) => 1 / (heard.variances[i] + amplitude ** 2 * (priors.variances[i] + blurs[user])),
      );

      const weightedV = weighted(V, (i) => precisions[Math.floor(i / count)]);
      const ridge = indices(count).map((r) => 1 / couplingPowers[(k * count + r) * width + user]);
      const inverse = inverseOf(adjointTimes(weightedV, V, count), ridge);
      const fitted = times(V, inverse.times(adjointTimes(weightedV, excess)));

      places.forEach((i, time) => {
        const variance = inverse.form(part(V, time, count));
        const othersShare = Math.max(1 - precisions[time] * variance, 1e-4);
        leaks.re[i] = excess.re[time] + (fitted.re[time] - excess.re[time]) / othersShare;
        leaks.im[i] = excess.im[time] + (fitted.im[time] - excess.im[time]) / othersShare;
        leaks.variances[i] = variance / othersShare;
      });
    }
  }
}
