// With few symbol times, an interferer's leak is as wide as the constellation's spacing, and expectation propagation can
// stall, or settle on a shifted copy of the symbols. A search over such a stream's symbols finds the way out.
import { plain, type Constellation } from '../../../src/api.js';
import { columnOf, indices, scaled } from '../shared/vectors.plain.js';
import type { Interferers } from './interferers.js';
import { searchSequence } from './sequence-search.js';
import type { Streams } from './streams.js';

const { part } = plain;

/** The squared distance between neighbouring points. */
const gapOf = ({ spacing, bits }: Constellation) => 4 * (spacing || Math.sin(Math.PI / 2 ** bits)) ** 2;

/** Gives one stream the priors that the search finds. `noisePower` is the stream's mean. */
function restart(
  streams: Streams,
  { waveforms, couplingPowers }: Interferers,
  k: number,
  user: number,
  blur: number,
  noisePower: number,
): void {
  const { link, fit, heard, priors, moves } = streams;
  const [{ length, width }, count, power] = [link, waveforms.shape[2], fit.amplitude ** 2];
  const places = indices(length).map((time) => (k * length + time) * width + user);
  const stream = {
    z: scaled(columnOf(part(heard[0], k, length * width), user, width), 1 / fit.amplitude),
    noisePowers: places.map((i) => heard[1][i] / power + blur),
    V: part(waveforms, k, length * count),
    couplingPowers: indices(count).map((r) => couplingPowers[(k * count + r) * width + user] / power),
  };
  const found = searchSequence(stream, streams.constellation);
  if (!found) return;
  places.forEach((i, time) => {
    priors[0].re[i] = found.means.re[time];
    priors[0].im[i] = found.means.im[time];
    priors[1][i] = found.variances[time] + 0.1 * noisePower;
  });
  moves.fill(Infinity, k * length, (k + 1) * length);
  fit.blurs[user] = blur;
}

/** Restarts the streams that fit the constellation worse than their noise explains, though it is weak enough to decide in. */
export function untangle(streams: Streams): void {
  const { kernels, link, constellation, interferers, fit, heard, leaks } = streams;
  if (!interferers) return;
  const { carriers, users, length, width } = link;
  const z = streams.symbols();
  const misses = kernels.add(z, kernels.decide(z, constellation).values, -1);
  const power = fit.amplitude ** 2;
  // A stream that is stuck passes for blurred.
  const blur = Math.min(...fit.blurs.subarray(0, users));
  let restarted = false;
  for (let k = 0; k < carriers; k++) {
    const count = interferers.counts[k];
    for (let user = 0; count > 0 && user < users; user++) {
      let [misfit, noise] = [0, 0];
      for (let i = k * length * width + user; i < (k + 1) * length * width; i += width) {
        misfit += misses.re[i] ** 2 + misses.im[i] ** 2 + leaks[1][i] / power;
        noise += heard[1][i] / power + blur;
      }
      const isStuck = misfit > noise * (1 + (2 * count) / length + 2 / Math.sqrt(length));
      // Over many symbol times the leak is narrow from the start.
      const isWide = count / length > gapOf(constellation) / 16;
      if (!(isStuck && isWide && noise / length < gapOf(constellation) / 6)) continue;
      restart(streams, interferers, k, user, blur, noise / length);
      restarted = true;
    }
  }
  if (restarted) streams.separate(leaks, heard);
}
