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
 * `noiseGains` the diagonal of (HᴴH)⁻¹, and `ranks` the number of dimensions that the users fill. H and y are scaled first.
 */
export function reduce(
  gram: Planes,
  matched: Planes,
  forced: Planes,
  outside: Planes,
  noiseGains: Float32Array,
  ranks: Float32Array,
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
    const inverse = inverseOf(
      G,
      indices(users).map((user) => leastRidge * G.re[user * users + user] + 1e-20),
    );
    const x = inverse.times(b, length);
    store(gram, k * users * users, G);
    store(outside, k * antennas * length, plus(y, times(H, x, length), -1));
    for (let time = 0; time < length; time++) {
      store(matched, (k * length + time) * width, columnOf(b, time, length));
      store(forced, (k * length + time) * width, columnOf(x, time, length));
    }
    noiseGains.set(inverse.diagonal, k * width);
    ranks[k] = total([...inverse.bias]);
  }
}
