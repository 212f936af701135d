// observe.plain.ts explains the steps.
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, firstLanes, mul, splat, sub, sum, zero } from 'rxsdr/simd/lanes';
import { adjointTimes, get, set, skip, takeFloats, takeVector, Vector } from 'rxsdr/simd/vectors';
import { bias, diagonal, enter, ridge, sides, solveBatch, startBatches } from './batch.simd';
import { FOUR, imaginary, meanIm, meanRe, placeOf, put, putGaussians, real, UNHEARD, varianceAt } from './layout.simd';
import { freedoms, noisePowers, residuals } from './noise.simd';
import { forced, gramAt, length, matched, users, width } from './problem.simd';
import { forcedLeaks, heard, leaks, listedColumn, listedCount, priors } from './streams.simd';
import { amplitude, blurs } from './symbol-fit.simd';

// A row for each column of a batch.
export let means: Vector = 0;
let variances: usize = 0;

export function prepareObserving(): void {
  means = takeVector(4 * width);
  variances = takeFloats(4 * width);
}

/** Sets a lane's right-hand side to Hᴴy − G·mean. */
export function poseResidual(lane: i32, column: i32): void {
  const side = skip(sides, lane * width),
    b = skip(matched, column * width);
  // G is Hermitian, and this product needs no sums across lanes.
  adjointTimes(side, gramAt(column / length), skip(means, lane * width), users, users, 1);
  for (let user = 0; user < users; user += 4) {
    const at = bytes(user),
      present = firstLanes(users - user);
    const x = sub(real(b, at), real(side, at)),
      y = sub(imaginary(b, at), imaginary(side, at));
    put(side, at, v128.and(x, present), v128.and(y, present));
  }
}

function pose(lane: i32, column: i32): void {
  const gain = splat(amplitude),
    noise = splat(get(noisePowers, column)),
    start = bytes(lane * width);
  for (let at: usize = 0, i = placeOf(column * width); at < bytes(width); at += 16, i += FOUR) {
    const x = add(mul(gain, meanRe(priors + i)), meanRe(forcedLeaks + i)),
      y = add(mul(gain, meanIm(priors + i)), meanIm(forcedLeaks + i));
    put(means, start + at, x, y);
    const own = add(varianceAt(priors + i), v128.load(blurs + at));
    const variance = add(mul(mul(gain, gain), own), varianceAt(leaks + i));
    v128.store(variances + start + at, variance);
    v128.store(ridge + start + at, f32x4.div(noise, variance));
  }
  enter(lane, column / length);
  poseResidual(lane, column);
}

function finish(lane: i32, column: i32): void {
  const zeroForced = skip(forced, column * width);
  let energy = zero(),
    fitted = zero();
  for (let user = 0, i = heard + placeOf(column * width); user < users; user += 4, i += FOUR) {
    const at = bytes(user),
      own = bytes(lane * width + user),
      present = firstLanes(users - user);
    const share = v128.and(v128.load(bias + own), present),
      weight = v128.load(ridge + own);
    const x = real(sides, own),
      y = imaginary(sides, own),
      p = real(means, own),
      q = imaginary(means, own);
    const unbias = f32x4.div(one(), share);
    const spread = mul(mul(v128.load(variances + own), mul(weight, v128.load(diagonal + own))), unbias);
    const isHeard = v128.and(f32x4.gt(share, splat(1e-18)), f32x4.lt(spread, splat(UNHEARD)));
    putGaussians(
      i,
      add(p, v128.and(mul(x, unbias), isHeard)),
      add(q, v128.and(mul(y, unbias), isHeard)),
      v128.bitselect(spread, splat(UNHEARD), isHeard),
    );
    const distanceRe = sub(real(zeroForced, at), add(p, x)),
      distanceIm = sub(imaginary(zeroForced, at), add(q, y));
    energy = add(energy, v128.and(mul(weight, add(mul(distanceRe, x), mul(distanceIm, y))), present));
    fitted = add(fitted, share);
  }
  set(residuals, column, sum(energy));
  set(freedoms, column, sum(fitted));
}

export function observe(): void {
  const batch = startBatches(listedCount);
  for (let first = 0; first < listedCount; first += batch) {
    const count = min(batch, listedCount - first);
    for (let lane = 0; lane < count; lane++) pose(lane, listedColumn(first + lane));
    solveBatch(listedColumn(first) / length);
    for (let lane = 0; lane < count; lane++) finish(lane, listedColumn(first + lane));
  }
}
