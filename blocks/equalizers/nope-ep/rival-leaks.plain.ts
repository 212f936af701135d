// As rivals.plain.ts does for a column, but for one stream over time: where the leak is wide, other symbols with
// another leak may explain the stream as well as the decisions do.
import { plain, type Planes } from '../../../src/api.js';
import { adjointTimes, columnOf, indices, plus, times, total, weighted } from '../shared/vectors.plain.js';
import { hasWideLeak } from './problem.js';
import type { Streams } from './streams.plain.js';

const { energy, part } = plain;

/** Gaussian symbols include those near the decisions, which the variance holds already. The rest, as measured on short jammed frames. */
const distant = 0.65;

/** −ln of the density of `values` = V·c + noise, up to a constant, for an orthonormal V and c of variances `powers`. */
function surprisal(values: Planes, V: Planes, powers: readonly number[], noise: number): number {
  const along = adjointTimes(V, values);
  const across = energy(plus(values, times(V, along), -1)) / noise;
  const inside = powers.map((power, r) => energy(along, r, r + 1) / (power + noise) + Math.log1p(power / noise));
  return values.re.length * Math.log(noise) + across + total(inside);
}

/** Mixes into the leaks' variances the error that they have if a stream's decisions are wrong. */
export function allowForRivalLeaks(streams: Streams, k: number): void {
  const { problem, heard, leaks, fit } = streams;
  if (!problem.interferers || !hasWideLeak(problem, k)) return;
  const { users, length, width, alphabet } = problem;
  const { waveforms, couplingPowers, waveformCount } = problem.interferers;
  const [V, power] = [part(waveforms, k, length * waveformCount), fit.amplitude ** 2];
  const decisions = indices(length).map((time) => streams.decisions(k * length + time));
  for (let user = 0; user < users; user++) {
    const streamOf = (rows: Planes) => columnOf(part(rows, k, length * width), user, width);
    const places = indices(length).map((time) => (k * length + time) * width + user);
    const noise = total(places.map((i) => heard.variances[i])) / length + power * Math.min(...fit.blurs);
    const powers = indices(waveformCount).map((r) => couplingPowers[(k * waveformCount + r) * width + user]);
    const [re, im] = (['re', 'im'] as const).map((plane) => Float64Array.from(decisions, (row) => row[plane][user]));
    const z = streamOf(heard);

    const choices = length * alphabet[2] * Math.log(alphabet[1]);
    const forDecisions = choices + surprisal(plus(z, { re, im }, -fit.amplitude), V, powers, noise);
    const chance = distant / (1 + Math.exp(surprisal(z, V, powers, noise + power) - forDecisions));

    const shares = powers.map((coupling) => coupling / (coupling + noise + power));
    const couplings = weighted(adjointTimes(V, z), (r) => shares[r]);
    const distance = energy(plus(streamOf(leaks), times(V, couplings), -1));
    const otherwise = (distance + total(shares) * (noise + power)) / length;
    if (chance > 0) for (const i of places) leaks.variances[i] += chance * (otherwise - leaks.variances[i]);
  }
}
