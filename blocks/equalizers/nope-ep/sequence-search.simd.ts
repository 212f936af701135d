// sequence-search.plain.ts explains the steps.
import { bytes } from 'rxsdr/simd/lanes';
import { take } from 'rxsdr/simd/scratch';
import {
  adjointTimes,
  clear,
  conjugate,
  energyOf,
  get,
  im,
  re,
  realDot,
  set,
  skip,
  takeFloats,
  takeVector,
  times,
  Vector,
} from 'rxsdr/simd/vectors';
import { placeOf } from './layout.simd';
import { couplingPowers, isSquare, length, levelCount, levels, waveformCount, waveforms, width } from './problem.simd';
import { heard, priors } from './streams.simd';
import { amplitude } from './symbol-fit.simd';

const MOST_PATHS = 32;
const WIDEST_GAP: f32 = 10;
/** A step of a path takes this many bytes. Each depth has its steps, the likeliest first. */
const STEP: usize = 32;
const COST = 0,
  EARLIER = 4,
  POINT = 8,
  MISS = 16;

let steps: usize = 0;
let order: usize = 0;
let strengths: usize = 0;
let z: Vector = 0;
let covariance: Vector = 0;
let spread: Vector = 0;
let conjugated: Vector = 0;
/** Each path's estimate of c, before and after a symbol. */
let couplings: Vector = 0;
let nextCouplings: Vector = 0;

export function prepareSearching(): void {
  steps = take(STEP * MOST_PATHS * <usize>(length + 1));
  order = take(bytes(length));
  strengths = takeFloats(length);
  z = takeVector(length);
  covariance = takeVector(waveformCount * waveformCount);
  spread = takeVector(waveformCount);
  conjugated = takeVector(waveformCount);
  couplings = takeVector(MOST_PATHS * waveformCount);
  nextCouplings = takeVector(MOST_PATHS * waveformCount);
}

/* inline */ function stepAt(depth: i32, path: i32): usize {
  return steps + STEP * <usize>(depth * MOST_PATHS + path);
}

function orderTimes(V: Vector): void {
  for (let time = 0; time < length; time++) {
    const strength = energyOf(skip(V, time * waveformCount), waveformCount);
    let place = time;
    for (; place > 0 && get(strengths, place - 1) > strength; place--) {
      set(strengths, place, get(strengths, place - 1));
      store<i32>(order + bytes(place), load<i32>(order + bytes(place - 1)));
    }
    set(strengths, place, strength);
    store<i32>(order + bytes(place), time);
  }
}

/** Returns the observation's variance; the gain is `spread` over that. */
function kalmanStep(v: Vector, noisePower: f32): f32 {
  const size = waveformCount;
  conjugate(conjugated, v, size);
  times(spread, covariance, conjugated, size, size, 1);
  const variance = noisePower + max<f32>(realDot(conjugated, spread, size), 0);
  for (let i = 0, at = 0; i < size; i++) {
    const a = get(re(spread), i) / variance,
      b = get(im(spread), i) / variance;
    for (let j = 0; j < size; j++, at++) {
      set(re(covariance), at, get(re(covariance), at) - a * get(re(spread), j) - b * get(im(spread), j));
      set(im(covariance), at, get(im(covariance), at) - b * get(re(spread), j) + a * get(im(spread), j));
    }
  }
  return variance;
}

/** The steps that `extend` has so far, and the cost that another must stay below. */
let kept = 0;
let bound: f32 = 0;

function keep(first: usize, cost: f32, earlier: i32, a: f32, b: f32, missRe: f32, missIm: f32): void {
  kept = min(kept + 1, MOST_PATHS);
  let at = first + STEP * <usize>(kept - 1);
  for (; at > first && load<f32>(at - STEP, COST) > cost; at -= STEP) {
    v128.store(at, v128.load(at - STEP));
    v128.store(at, v128.load(at - STEP, 16), 16);
  }
  store<f32>(at, cost, COST);
  store<i32>(at, earlier, EARLIER);
  store<f32>(at, a, POINT);
  store<f32>(at + 4, b, POINT);
  store<f32>(at, missRe, MISS);
  store<f32>(at + 4, missIm, MISS);
  const widest = load<f32>(first, COST) + WIDEST_GAP;
  while (kept > 1 && !(load<f32>(first + STEP * <usize>(kept - 1), COST) < widest)) kept--;
  bound = kept === MOST_PATHS ? load<f32>(first + STEP * (MOST_PATHS - 1), COST) : widest;
}

/** Continues the `paths` that end at `depth`, and returns how many there are then. */
function extend(depth: i32, paths: i32, time: i32, v: Vector, precision: f32): i32 {
  const next = stepAt(depth + 1, 0),
    across = isSquare ? levelCount : 1;
  kept = 0;
  bound = Infinity;
  for (let earlier = 0; earlier < paths; earlier++) {
    const before = load<f32>(stepAt(depth, earlier), COST),
      c = skip(couplings, earlier * waveformCount);
    let x = get(re(z), time),
      y = get(im(z), time);
    for (let r = 0; r < waveformCount; r++) {
      x -= get(re(v), r) * get(re(c), r) - get(im(v), r) * get(im(c), r);
      y -= get(re(v), r) * get(im(c), r) + get(im(v), r) * get(re(c), r);
    }
    for (let i = 0; i < levelCount; i++) {
      const a = get(re(levels), i),
        partial = before + (x - a) * (x - a) * precision;
      for (let j = 0; j < across && bound > partial; j++) {
        const b = isSquare ? get(re(levels), j) : get(im(levels), i),
          cost = partial + (y - b) * (y - b) * precision;
        if (cost < bound) keep(next, cost, earlier, a, b, x - a, y - b);
      }
    }
  }
  for (let path = 0, at = next; path < kept; path++, at += STEP) {
    const c = skip(couplings, load<i32>(at, EARLIER) * waveformCount),
      out = skip(nextCouplings, path * waveformCount);
    const x = load<f32>(at, MISS) * precision,
      y = load<f32>(at + 4, MISS) * precision;
    for (let r = 0; r < waveformCount; r++) {
      set(re(out), r, get(re(c), r) + x * get(re(spread), r) - y * get(im(spread), r));
      set(im(out), r, get(im(c), r) + x * get(im(spread), r) + y * get(re(spread), r));
    }
  }
  const done = nextCouplings;
  nextCouplings = couplings;
  couplings = done;
  return kept;
}

/** Each symbol's prior becomes its mean and variance over the paths. A step's cost gives way to its weight. */
function setPriors(first: i32, paths: i32, floor: f32): void {
  const least = load<f32>(stepAt(length, 0), COST);
  let total: f32 = 0;
  for (let at = stepAt(length, 0); at < stepAt(length, paths); at += STEP) {
    store<f32>(at, Mathf.exp(least - load<f32>(at, COST)), COST);
    total += load<f32>(at, COST);
  }
  for (let depth = length; depth > 0; depth--) {
    for (let path = 0; path < MOST_PATHS; path++) store<f32>(stepAt(depth - 1, path), 0, COST);
    let x: f32 = 0,
      y: f32 = 0,
      power: f32 = 0,
      earlierPaths = 0;
    for (let at = stepAt(depth, 0); at < stepAt(depth, paths); at += STEP) {
      const a = load<f32>(at, POINT),
        b = load<f32>(at + 4, POINT),
        weight = load<f32>(at, COST),
        earlier = load<i32>(at, EARLIER);
      x += weight * a;
      y += weight * b;
      power += weight * (a * a + b * b);
      store<f32>(stepAt(depth - 1, earlier), load<f32>(stepAt(depth - 1, earlier), COST) + weight, COST);
      earlierPaths = max(earlierPaths, earlier + 1);
    }
    paths = earlierPaths;
    const prior = priors + placeOf(first + load<i32>(order + bytes(depth - 1)) * width);
    store<f32>(prior, x / total);
    store<f32>(prior, y / total, 16);
    store<f32>(prior, max<f32>(power / total - (x * x + y * y) / (total * total), 0) + floor, 32);
  }
}

/** Sets one stream's priors, with `floor` added to their variances. False if the stream is not finite. */
export function searchSequence(k: i32, user: i32, blur: f32, floor: f32): bool {
  const V = skip(waveforms, k * length * waveformCount),
    first = k * length * width + user,
    power = amplitude * amplitude;
  for (let time = 0; time < length; time++) {
    set(re(z), time, load<f32>(heard + placeOf(first + time * width)) / amplitude);
    set(im(z), time, load<f32>(heard + placeOf(first + time * width), 16) / amplitude);
  }
  orderTimes(V);
  adjointTimes(couplings, V, z, length, waveformCount, 1);
  clear(covariance, waveformCount * waveformCount);
  for (let r = 0; r < waveformCount; r++) {
    const coupling = get(couplingPowers, (k * waveformCount + r) * width + user),
      share = coupling / (coupling + power);
    set(re(covariance), r * waveformCount + r, share);
    set(re(couplings), r, share * get(re(couplings), r));
    set(im(couplings), r, share * get(im(couplings), r));
  }
  store<f32>(stepAt(0, 0), 0, COST);
  let paths = 1;
  for (let depth = 0; depth < length; depth++) {
    const time = load<i32>(order + bytes(depth)),
      v = skip(V, time * waveformCount);
    const noisePower = load<f32>(heard + placeOf(first + time * width), 32) / power + blur;
    paths = extend(depth, paths, time, v, 1 / kalmanStep(v, noisePower));
  }
  if (paths > 0) setPriors(first, paths, floor);
  return paths > 0;
}
