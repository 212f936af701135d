import { factorizeOne } from 'rxsdr/simd/cholesky';
import { gramOf } from 'rxsdr/simd/gram';
import { bytes, lane0, lane1, lane2, lane3, padded, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import {
  adjointTimes,
  energyOf,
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
  Vector,
  vectorAt,
} from 'rxsdr/simd/vectors';
import { LEAST_RIDGE } from './layout.simd';

/* inline */ function normalizer(power: f32): f32 {
  return power > 1e-37 && power < Infinity ? 1 / sqrt(power) : 0;
}

/* inline */ function rowOrZero(row: usize, isThere: bool): v128 {
  return isThere ? v128.load(row) : zero();
}

/** From one plane of U×T to a row of users for each symbol time. */
function planeToRows(rows: usize, plane: usize, users: i32, length: i32): void {
  const stride = bytes(length),
    step = bytes(padded(users));
  for (let user = 0; user < users; user += 4) {
    for (let time = 0; time < length; time += 4) {
      const from = plane + bytes(user * length + time),
        to = rows + step * <usize>time + bytes(user);
      const a = v128.load(from),
        b = rowOrZero(from + stride, user + 1 < users),
        c = rowOrZero(from + 2 * stride, user + 2 < users),
        d = rowOrZero(from + 3 * stride, user + 3 < users);
      v128.store(to, lane0(a, b, c, d));
      if (time + 1 < length) v128.store(to + step, lane1(a, b, c, d));
      if (time + 2 < length) v128.store(to + 2 * step, lane2(a, b, c, d));
      if (time + 3 < length) v128.store(to + 3 * step, lane3(a, b, c, d));
    }
  }
}

/* inline */ function toRows(rows: Vector, values: Vector, users: i32, length: i32): void {
  planeToRows(re(rows), re(values), users, length);
  planeToRows(im(rows), im(values), users, length);
}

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
  scales: usize,
  hRe: usize,
  hIm: usize,
  yRe: usize,
  yIm: usize,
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
  const channelScale = normalizer(energyOf(vectorAt(hRe, hIm), carriers * antennas * users) / <f32>(carriers * users));
  const samples = carriers * antennas * length,
    signalScale = normalizer(energyOf(vectorAt(yRe, yIm), samples) / <f32>samples);
  set(scales, 0, channelScale);
  set(scales, 1, signalScale);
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
    toRows(skip(matched, k * length * width), b, users, length);
    toRows(skip(forced, k * length * width), x, users, length);
    let rank: f32 = 0,
      apart: f32 = 0;
    for (let user = 0; user < users; user++) {
      set(noiseGains + bytes(k * width), user, get(diagonal, user));
      rank += get(bias, user);
      apart += 1 / max<f32>(get(re(G), user * users + user) * get(diagonal, user), 1);
    }
    set(ranks, k, rank);
    set(overlaps, k, 1 - apart / <f32>users);
  }
}
