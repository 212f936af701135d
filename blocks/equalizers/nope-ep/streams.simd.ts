// streams.plain.ts explains what is kept.
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, squared, sub, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { take } from 'rxsdr/simd/scratch';
import { get, im, re, set, takeFloats, takeVector, Vector } from 'rxsdr/simd/vectors';
import {
  FOUR,
  imaginary,
  meanIm,
  meanRe,
  placeOf,
  put,
  putGaussians,
  real,
  resetGaussians,
  takeGaussians,
  UNHEARD,
  varianceAt,
} from './layout.simd';
import { adoptNoise, noiseHasChanged, noiseIsGuessed, noisePowers } from './noise.simd';
import {
  carriers,
  columns,
  counts,
  forced,
  isSquare,
  length,
  levelCount,
  levels,
  noiseGains,
  overlaps,
  users,
  waveformCount,
  width,
} from './problem.simd';
import { amplitude } from './symbol-fit.simd';

const SETTLED: f32 = 0.1;

export let heard: usize = 0;
export let priors: usize = 0;
export let leaks: usize = 0;
export let forcedStreams: usize = 0;
export let forcedLeaks: usize = 0;
export let beliefs: Vector = 0;
export let moves: usize = 0;
export let listed: usize = 0;
export let listedCount = 0;
/** One column's, from `readSymbols`. */
export let symbols: Vector = 0;
export let precisions: usize = 0;
export let decisions: Vector = 0;

export function prepareStreams(): void {
  const count = columns * width;
  heard = takeGaussians(count);
  priors = takeGaussians(count);
  leaks = takeGaussians(count);
  forcedStreams = waveformCount > 0 ? takeGaussians(count) : 0;
  forcedLeaks = waveformCount > 0 ? takeGaussians(count) : leaks;
  beliefs = takeVector(count);
  moves = takeFloats(columns);
  listed = take(bytes(columns));
  symbols = takeVector(width);
  precisions = takeFloats(width);
  decisions = takeVector(width);
}

export function startStreams(): void {
  const count = columns * width;
  resetGaussians(heard, count, UNHEARD);
  resetGaussians(priors, count, 1);
  resetGaussians(leaks, count, 0);
  fill(re(beliefs), 0, count);
  fill(im(beliefs), 0, count);
  fill(moves, Infinity, columns);
  for (let column = 0; waveformCount > 0 && column < columns; column++) {
    const noise = splat(get(noisePowers, column)),
      gains = noiseGains + bytes((column / length) * width);
    for (let user = 0, i = column * width; user < width; user += 4, i += 4) {
      const variance = mul(noise, v128.load(gains + bytes(user)));
      putGaussians(forcedStreams + placeOf(i), real(forced, bytes(i)), imaginary(forced, bytes(i)), variance);
    }
  }
}

/* inline */ export function listedColumn(index: i32): i32 {
  return load<i32>(listed + bytes(index));
}

export function listUnsettled(): void {
  let count = 0;
  for (let k = 0, column = 0; k < carriers; k++) {
    const overlap = get(overlaps, k),
      leaking = waveformCount > 0 ? get(counts, k) / <f32>length : 0;
    const reach = max<f32>(
      max<f32>(overlap / max<f32>(1 - overlap, 0.01) / <f32>users, leaking),
      noiseIsGuessed ? 1 : 1e-9,
    );
    for (const end = column + length; column < end; column++) {
      if (!(get(moves, column) * reach > SETTLED || noiseHasChanged(column))) continue;
      store<i32>(listed + bytes(count++), column);
      set(moves, column, 0);
      adoptNoise(column);
    }
  }
  listedCount = count;
}

export function listAll(): void {
  for (let column = 0; column < columns; column++) store<i32>(listed + bytes(column), column);
  listedCount = columns;
}

/** Sets `symbols` and their `precisions`, for which `blurs` is a row of users. */
/* inline */ export function readSymbols(column: i32, blurs: usize): void {
  const shrink = splat(1 / amplitude);
  for (let at: usize = 0, i = placeOf(column * width); at < bytes(width); at += 16, i += FOUR) {
    const x = sub(meanRe(heard + i), meanRe(leaks + i)),
      y = sub(meanIm(heard + i), meanIm(leaks + i));
    put(symbols, at, mul(shrink, x), mul(shrink, y));
    const spread = add(varianceAt(heard + i), varianceAt(leaks + i));
    v128.store(precisions + at, f32x4.div(one(), add(mul(spread, mul(shrink, shrink)), v128.load(blurs + at))));
  }
}

/** Sets `decisions` from `symbols`. */
export function decide(): void {
  for (let at: usize = 0; at < bytes(width); at += 16) {
    const x = real(symbols, at),
      y = imaginary(symbols, at);
    let nearestRe = zero(),
      nearestIm = zero();
    let leastRe = splat(Infinity),
      leastIm = leastRe;
    for (let i: usize = 0; i < bytes(levelCount); i += 4) {
      const a = v128.load32_splat(re(levels) + i),
        b = isSquare ? a : v128.load32_splat(im(levels) + i);
      const p = sub(x, a),
        q = sub(y, b);
      const missRe = isSquare ? mul(p, p) : squared(p, q),
        missIm = isSquare ? mul(q, q) : missRe;
      nearestRe = v128.bitselect(a, nearestRe, f32x4.lt(missRe, leastRe));
      nearestIm = v128.bitselect(b, nearestIm, f32x4.lt(missIm, leastIm));
      leastRe = f32x4.pmin(leastRe, missRe);
      leastIm = f32x4.pmin(leastIm, missIm);
    }
    put(decisions, at, nearestRe, nearestIm);
  }
}
