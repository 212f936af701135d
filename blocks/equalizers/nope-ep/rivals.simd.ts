// rivals.plain.ts explains the steps.
import { log2, one } from 'rxsdr/simd/elementary';
import { add, bytes, firstLanes, mul, splat, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { get, takeFloats, takeVector, Vector } from 'rxsdr/simd/vectors';
import { isAmbiguous } from './amplitude.simd';
import { diagonal, enter, pivots, ridge, sides, solveBatch, startBatches } from './batch.simd';
import { FOUR, imaginary, meanIm, meanRe, placeOf, put, real, UNHEARD, varianceAt } from './layout.simd';
import { adoptNoise, noisePowers } from './noise.simd';
import { means, poseResidual } from './observe.simd';
import { bitsPerSymbol, columns, length, overlaps, users, width } from './problem.simd';
import { decide, decisions, heard, leaks, listed, listedColumn, precisions, readSymbols } from './streams.simd';
import { amplitude, blurs } from './symbol-fit.simd';

const TANGLED: f32 = 0.5;

// A row for each column of a batch.
let decided: Vector = 0;
let posed: Vector = 0;
let penalties: usize = 0;

export function prepareRivals(): void {
  decided = takeVector(4 * width);
  posed = takeVector(4 * width);
  penalties = takeFloats(4);
}

function pose(lane: i32, column: i32): void {
  adoptNoise(column);
  readSymbols(column, blurs);
  decide();
  const gain = splat(amplitude),
    start = bytes(lane * width);
  const lambda = splat(get(noisePowers, column) / (amplitude * amplitude));
  let precision = zero();
  for (let user = 0, i = leaks + placeOf(column * width); user < users; user += 4, i += FOUR) {
    const at = bytes(user),
      present = firstLanes(users - user);
    const x = v128.and(mul(gain, real(decisions, at)), present),
      y = v128.and(mul(gain, imaginary(decisions, at)), present);
    put(decided, start + at, x, y);
    put(means, start + at, add(x, meanRe(i)), add(y, meanIm(i)));
    v128.store(ridge + start + at, lambda);
    precision = add(precision, v128.and(v128.load(precisions + at), present));
  }
  const fitting: f32 = isAmbiguous() ? Mathf.log2(1 + sum(precision) / <f32>users) / <f32>(columns * 2) : 0;
  store<f32>(penalties + bytes(lane), fitting + <f32>users * bitsPerSymbol());
  enter(lane, column / length);
  poseResidual(lane, column);
  for (let at = start; at < start + bytes(width); at += 16) {
    const weight = v128.load(ridge + at);
    const x = sub(real(sides, at), mul(weight, real(decided, at))),
      y = sub(imaginary(sides, at), mul(weight, imaginary(decided, at)));
    put(sides, at, x, y);
    put(posed, at, x, y);
  }
}

function finish(lane: i32, column: i32): f32 {
  const noise = get(noisePowers, column),
    start = bytes(lane * width);
  let excess = zero(),
    narrowing = zero();
  for (let user = 0, at = start; user < users; user += 4, at += 16) {
    const weight = v128.load(ridge + at),
      present = firstLanes(users - user);
    const cost = add(mul(real(sides, at), real(posed, at)), mul(imaginary(sides, at), imaginary(posed, at)));
    const prior = mul(weight, squared(real(decided, at), imaginary(decided, at)));
    excess = add(excess, v128.and(sub(cost, prior), present));
    narrowing = add(narrowing, v128.and(log2(mul(weight, v128.load(pivots + at))), present));
  }
  const odds = -sum(narrowing) - get(penalties, lane) - (Mathf.LOG2E * sum(excess)) / noise;
  if (!(odds < 40)) return 0;
  const wrong: f32 = 1 / (1 + Mathf.exp(Mathf.LN2 * odds)),
    chance = splat(wrong);
  for (let at = start, i = heard + placeOf(column * width); at < start + bytes(width); at += 16, i += FOUR) {
    const x = sub(meanRe(i), add(real(means, at), real(sides, at))),
      y = sub(meanIm(i), add(imaginary(means, at), imaginary(sides, at)));
    const variance = varianceAt(i),
      otherwise = add(squared(x, y), mul(splat(noise), v128.load(diagonal + at)));
    const mixed = add(mul(sub(one(), chance), variance), mul(chance, otherwise));
    v128.store(i, v128.bitselect(mixed, variance, f32x4.lt(f32x4.pmax(mixed, variance), splat(UNHEARD))), 32);
  }
  return wrong;
}

export function allowForRivals(): f32 {
  let total = 0,
    wrong: f32 = 0;
  for (let column = 0; column < columns; column++)
    if (get(overlaps, column / length) > TANGLED) store<i32>(listed + bytes(total++), column);
  const batch = startBatches(total);
  for (let first = 0; first < total; first += batch) {
    const count = min(batch, total - first);
    for (let lane = 0; lane < count; lane++) pose(lane, listedColumn(first + lane));
    solveBatch(listedColumn(first) / length);
    for (let lane = 0; lane < count; lane++) wrong += finish(lane, listedColumn(first + lane));
  }
  return wrong;
}
