import { plain, type Planes } from '../../../src/api.js';
import {
  adjointTimes,
  columnOf,
  indices,
  inverseOf,
  plus,
  scaled,
  store,
  times,
  total,
} from '../shared/vectors.plain.js';
import { leastRidge, widthOf } from './layout.js';

const { part } = plain;

/**
 * Splits y into what the users can have sent, H·`forced` by zero forcing, and the rest, `outside`. `matched` is Hᴴy,
 * `noiseGains` the diagonal of (HᴴH)⁻¹, and `ranks` the number of dimensions that the users fill.
 * `overlaps` is the share of a user's channel that lies among the others', on average. H and y are scaled first.
 */
export function reduce(
  gram: Planes,
  matched: Planes,
  forced: Planes,
  outside: Planes,
  noiseGains: Float32Array,
  ranks: Float32Array,
  overlaps: Float32Array,
  channel: Planes,
  signal: Planes,
  channelScale: number,
  signalScale: number,
  carriers: number,
  antennas: number,
  users: number,
  length: number,
): void {
  const width = widthOf(users);
  for (const plane of [matched.re, matched.im, forced.re, forced.im, noiseGains]) plane.fill(0);
  for (let k = 0; k < carriers; k++) {
    const H = scaled(part(channel, k, antennas * users), channelScale);
    const y = scaled(part(signal, k, antennas * length), signalScale);
    const [G, b] = [adjointTimes(H, H, users), adjointTimes(H, y, length)];
    const gains = indices(users).map((user) => G.re[user * users + user]);
    const inverse = inverseOf(
      G,
      gains.map((gain) => leastRidge * gain + 1e-20),
    );
    const x = inverse.times(b, length);
    store(gram, k * users * users, G);
    store(outside, k * antennas * length, plus(y, times(H, x, length), -1));
    for (let time = 0; time < length; time++) {
      store(matched, (k * length + time) * width, columnOf(b, time, length));
      store(forced, (k * length + time) * width, columnOf(x, time, length));
    }
    noiseGains.set(inverse.diagonal, k * width);
    overlaps[k] = 1 - total(gains.map((gain, user) => 1 / Math.max(gain * inverse.diagonal[user], 1))) / users;
    ranks[k] = total([...inverse.bias]);
  }
}
