import { plain, type Planes } from '../../../src/api.js';
import { adjointTimes, columnOf, indices, inverseOf, plus, times, weighted } from '../shared/vectors.plain.js';

const { part } = plain;

/**
 * What the interferers leak into each user's stream is V·c, with their `waveforms` V (T×R) and R unknown couplings c.
 * Each symbol's leak is predicted from the stream's other symbols alone, so that a wrong decision cannot confirm itself.
 * `couplingPowers` (R×width) is c's prior variance.
 */
export function separate(
  leaks: Planes,
  leakVariances: Float32Array,
  heard: Planes,
  heardVariances: Float32Array,
  priors: Planes,
  priorVariances: Float32Array,
  blurs: Float32Array,
  waveforms: Planes,
  couplingPowers: Float32Array,
  amplitude: number,
  carriers: number,
  width: number,
  length: number,
  count: number,
): void {
  for (let k = 0; k < carriers; k++) {
    const V = part(waveforms, k, length * count);
    for (let user = 0; user < width; user++) {
      const stream = (rows: Planes) => columnOf(part(rows, k, length * width), user, width);
      const places = indices(length).map((time) => (k * length + time) * width + user);
      const excess = plus(stream(heard), stream(priors), -amplitude);
      const precisions = places.map(
        (i) => 1 / (heardVariances[i] + amplitude ** 2 * (priorVariances[i] + blurs[user])),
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
        leakVariances[i] = variance / othersShare;
      });
    }
  }
}
