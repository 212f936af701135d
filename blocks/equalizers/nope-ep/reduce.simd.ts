import { factorizeOne } from 'rxsdr/simd/cholesky';
import { gramOf } from 'rxsdr/simd/gram';
import { bytes, padded } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import {
  adjointTimes,
  clear,
  copyStrided,
  get,
  im,
  plus,
  re,
  scale,
  set,
  skip,
  takeFloats,
  takeVector,
  times,
  vectorAt,
} from 'rxsdr/simd/vectors';
import { LEAST_RIDGE } from './layout.simd';

export function reduce(
  gramRe: usize,
  gramIm: usize,
  matchedRe: usize,
  matchedIm: usize,
  forcedRe: usize,
  forcedIm: usize,
  outsideRe: usize,
  outsideIm: usize,
  noiseGains: usize,
  ranks: usize,
  overlaps: usize,
  hRe: usize,
  hIm: usize,
  yRe: usize,
  yIm: usize,
  channelScale: f32,
  signalScale: f32,
  carriers: i32,
  antennas: i32,
  users: i32,
  length: i32,
): void {
  const width = padded(users);
  const matched = vectorAt(matchedRe, matchedIm),
    forced = vectorAt(forcedRe, forcedIm);
  const H = takeVector(antennas * users),
    y = takeVector(antennas * length),
    root = takeVector(users * users);
  const b = takeVector(users * length),
    half = takeVector(users * length),
    x = takeVector(users * length);
  const ridge = takeFloats(users),
    diagonal = takeFloats(users),
    bias = takeFloats(users);
  clear(matched, carriers * length * width);
  clear(forced, carriers * length * width);
  fill(noiseGains, 0, carriers * width);
  for (let k = 0; k < carriers; k++) {
    const G = skip(vectorAt(gramRe, gramIm), k * users * users);
    const outside = skip(vectorAt(outsideRe, outsideIm), k * antennas * length);
    scale(H, channelScale, skip(vectorAt(hRe, hIm), k * antennas * users), antennas * users);
    scale(y, signalScale, skip(vectorAt(yRe, yIm), k * antennas * length), antennas * length);
    gramOf(re(G), im(G), re(H), im(H), antennas, users);
    for (let user = 0; user < users; user++) set(ridge, user, LEAST_RIDGE * get(re(G), user * users + user) + 1e-20);
    factorizeOne(re(root), im(root), diagonal, bias, re(G), im(G), ridge, users);
    adjointTimes(b, H, y, antennas, users, length);
    times(half, root, b, users, users, length);
    adjointTimes(x, root, half, users, users, length);
    times(outside, H, x, antennas, users, length);
    plus(outside, y, -1, outside, antennas * length);
    let rank: f32 = 0,
      apart: f32 = 0;
    for (let user = 0; user < users; user++) {
      copyStrided(skip(matched, k * length * width + user), width, skip(b, user * length), 1, length);
      copyStrided(skip(forced, k * length * width + user), width, skip(x, user * length), 1, length);
      set(noiseGains + bytes(k * width), user, get(diagonal, user));
      rank += get(bias, user);
      apart += 1 / max<f32>(get(re(G), user * users + user) * get(diagonal, user), 1);
    }
    set(ranks, k, rank);
    set(overlaps, k, 1 - apart / <f32>users);
  }
}
