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

const { energy, part } = plain;

/** The factor that brings a power to 1, where there is any. */
const normalizer = (power: number) => (power > 1e-37 && power < Infinity ? 1 / Math.sqrt(power) : 0);

/**
 * Splits y into what the users can have sent, H·`forced` by zero forcing, and the rest, `outside`. `matched` is Hᴴy,
 * `noiseGains` the diagonal of (HᴴH)⁻¹, and `ranks` the number of dimensions that the users fill.
 * `overlaps` is the share of a user's channel that lies among the others', on average. First the two `scales`
 * give H's columns a mean energy of 1, and y's samples a mean power of 1.
 */
export function reduce(
  gram: Planes,
  matched: Planes,
  forced: Planes,
  outside: Planes,
  noiseGains: Float32Array,
  ranks: Float32Array,
  overlaps: Float32Array,
  scales: Float32Array,
  channel: Planes,
  signal: Planes,
  carriers: number,
  antennas: number,
  users: number,
  length: number,
): void {
  const width = widthOf(users);
  const channelScale = normalizer(energy(channel) / (carriers * users));
  const signalScale = normalizer(energy(signal) / signal.re.length);
  scales.set([channelScale, signalScale]);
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
