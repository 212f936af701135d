// ../symbols/alphabet.ts describes an alphabet. Here each lane is one sample.
import { exp2, one } from './elementary.simd';
import { add, bytes, mul, splat, squared, sub, zero } from './lanes.simd';
import { im, re, Vector } from './vectors.simd';

let points: Vector = 0;
let count = 0;
let axes = 0;
/** One vector for each point: log₂ of its likelihood over the best point's. */
export const scores = memory.data(32 * 16, 16);
let bestRe = zero();
let bestIm = zero();

export function useAlphabet(table: Vector, size: i32, axisCount: i32): void {
  points = table;
  count = size;
  axes = axisCount;
}

const bounds = memory.data<f32>([1e12, -1e12, 1e15, -80, Mathf.LOG2E], 16);

/* inline */ function bound(index: usize): v128 {
  return v128.load32_splat(bounds + 4 * index);
}

/* inline */ function near(value: v128): v128 {
  return f32x4.pmin(bound(0), f32x4.pmax(bound(1), value));
}

/* inline */ function slopeOf(precision: v128): v128 {
  return mul(f32x4.pmin(bound(2), precision), bound(4));
}

/** 2^x, kept clear of the slow subnormal numbers. */
/* inline */ export function weightOf(score: v128): v128 {
  return exp2(f32x4.pmax(score, bound(3)));
}

/** Fills `scores` for the samples x + jy. */
/* inline */ export function score(x: v128, y: v128, precision: v128): void {
  x = near(add(x, x));
  y = near(add(y, y));
  let best = splat(-Infinity),
    nearestRe = zero(),
    nearestIm = zero();
  for (let i: usize = 0; i < bytes(count); i += 4) {
    const a = v128.load32_splat(re(points) + i),
      b = v128.load32_splat(im(points) + i);
    const closeness = add(mul(a, sub(x, a)), mul(b, sub(y, b)));
    v128.store(scores + 4 * i, closeness);
    const better = f32x4.gt(closeness, best);
    nearestRe = v128.bitselect(a, nearestRe, better);
    nearestIm = v128.bitselect(b, nearestIm, better);
    best = f32x4.pmax(best, closeness);
  }
  const slope = slopeOf(precision);
  for (let at = scores; at < scores + 4 * bytes(count); at += 16) v128.store(at, mul(sub(v128.load(at), best), slope));
  bestRe = nearestRe;
  bestIm = nearestIm;
}

/** Stores the mean and returns the variance. Both are summed about the best point, so that a small variance survives. */
/* inline */ function moments(meanRe: usize, meanIm: usize): v128 {
  let total = zero(),
    x = zero(),
    y = zero(),
    square = zero();
  for (let i: usize = 0; i < bytes(count); i += 4) {
    const weight = weightOf(v128.load(scores + 4 * i));
    const a = sub(v128.load32_splat(re(points) + i), bestRe),
      b = sub(v128.load32_splat(im(points) + i), bestIm);
    total = add(total, weight);
    x = add(x, mul(weight, a));
    y = add(y, mul(weight, b));
    square = add(square, mul(weight, squared(a, b)));
  }
  const share = f32x4.div(splat(1), total);
  // Rounding the tiny offsets to the points' own precision keeps their squares from being subnormal.
  x = add(mul(x, share), bestRe);
  y = add(mul(y, share), bestIm);
  v128.store(meanIm, y);
  v128.store(meanRe, x);
  return sub(mul(square, share), squared(sub(x, bestRe), sub(y, bestIm)));
}

/** `score` and `moments` for the real levels of one axis. */
/* inline */ function axisMoments(mean: usize, value: v128, slope: v128): v128 {
  const twice = near(add(value, value)),
    levels = re(points),
    end = bytes(count);
  let nearest = v128.load32_splat(levels),
    best = mul(nearest, sub(twice, nearest));
  for (let i: usize = 4; i < end; i += 4) {
    const level = v128.load32_splat(levels + i),
      closeness = mul(level, sub(twice, level));
    nearest = v128.bitselect(level, nearest, f32x4.gt(closeness, best));
    best = f32x4.pmax(best, closeness);
  }
  let total = zero(),
    first = zero(),
    second = zero();
  for (let i: usize = 0; i < end; i += 4) {
    const level = v128.load32_splat(levels + i),
      offset = sub(level, nearest);
    const weight = weightOf(mul(sub(mul(level, sub(twice, level)), best), slope));
    total = add(total, weight);
    first = add(first, mul(weight, offset));
    second = add(second, mul(weight, mul(offset, offset)));
  }
  const share = f32x4.div(one(), total),
    centre = add(mul(first, share), nearest),
    shift = sub(centre, nearest);
  v128.store(mean, centre);
  return sub(mul(second, share), mul(shift, shift));
}

/** The mean and variance of each symbol, seen as z through Gaussian noise of variance 1/precision. */
export function posterior(mean: Vector, variances: usize, z: Vector, precisions: usize, samples: i32): void {
  for (let at: usize = 0; at < bytes(samples); at += 16) {
    const x = v128.load(re(z) + at),
      y = v128.load(im(z) + at),
      precision = v128.load(precisions + at);
    if (axes === 2) {
      const slope = slopeOf(precision);
      v128.store(variances + at, add(axisMoments(re(mean) + at, x, slope), axisMoments(im(mean) + at, y, slope)));
    } else {
      score(x, y, precision);
      v128.store(variances + at, moments(re(mean) + at, im(mean) + at));
    }
  }
}
