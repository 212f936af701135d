// With few symbol times, an interferer's leak is as wide as the constellation's spacing, and expectation propagation can
// stall, or settle on a shifted copy of the symbols. A search over such a stream's symbols finds the way out.
import { plain } from '../../../src/api.js';
import { columnOf, indices, plus, scaled, total } from '../shared/vectors.plain.js';
import { hasWideLeak, pointsOf } from './problem.js';
import { separate } from './separate.plain.js';
import { searchSequence } from './sequence-search.plain.js';
import type { Streams } from './streams.plain.js';

const { energy, part } = plain;

/** Restarts the streams that fit the constellation worse than their noise explains, though it is weak enough to decide in. */
export function untangle(streams: Streams): void {
  const { problem, fit, heard, leaks, priors, moves } = streams;
  const { carriers, users, length, width, gap, interferers } = problem;
  if (!interferers) return;
  const { waveforms, couplingPowers, counts, waveformCount } = interferers;
  const power = fit.amplitude ** 2;
  // A stream that is stuck passes for blurred.
  const blur = Math.min(...fit.blurs);
  let restarted = false;
  for (const k of indices(carriers).filter((carrier) => hasWideLeak(problem, carrier))) {
    const columns = indices(length).map((time) => k * length + time);
    const misses = columns.map((column) => plus(streams.symbols(column).z, streams.decisions(column), -1));
    for (let user = 0; user < users; user++) {
      const places = columns.map((column) => column * width + user);
      const noisePowers = places.map((i) => heard.variances[i] / power + blur);
      const noise = total(noisePowers) / length;
      const misfit = total(places.map((i, t) => energy(misses[t], user, user + 1) + leaks.variances[i] / power));
      const isStuck = misfit / length > noise * (1 + (2 * counts[k]) / length + 2 / Math.sqrt(length));
      if (!(isStuck && noise < gap / 6)) continue;
      const stream = {
        z: scaled(columnOf(part(heard, k, length * width), user, width), 1 / fit.amplitude),
        noisePowers,
        V: part(waveforms, k, length * waveformCount),
        couplingPowers: indices(waveformCount).map(
          (r) => couplingPowers[(k * waveformCount + r) * width + user] / power,
        ),
      };
      const found = searchSequence(stream, pointsOf(problem));
      if (!found) continue;
      places.forEach((i, time) => {
        priors.re[i] = found.means.re[time];
        priors.im[i] = found.means.im[time];
        priors.variances[i] = found.variances[time] + 0.1 * noise;
      });
      moves.fill(Infinity, k * length, (k + 1) * length);
      fit.blurs[user] = blur;
      restarted = true;
    }
  }
  if (restarted) separate(streams, leaks, heard);
}
