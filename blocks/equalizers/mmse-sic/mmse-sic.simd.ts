import { add, bytes, mul, splat, squared, sub } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { get, im, re, set, takeFloats, takeVector, vectorAt } from 'rxsdr/simd/vectors';
import {
  axes,
  column,
  columnOf,
  costs,
  count,
  descend,
  diagonal,
  indexOfLeast,
  plant,
  rowOf,
  spread,
  steps,
  symbolOf,
  usePoints,
  useProblem,
  weightOf,
} from '../shared/tree/tree.simd';

const leastSinr: f32 = 1e-5;

export function mmseSic(
  estimateRe: usize,
  estimateIm: usize,
  variance: usize,
  columnsRe: usize,
  columnsIm: usize,
  zRe: usize,
  zIm: usize,
  order: usize,
  carriers: i32,
  users: i32,
  length: i32,
  pointsRe: usize,
  pointsIm: usize,
  pointCount: i32,
  axisCount: i32,
): void {
  useProblem(vectorAt(columnsRe, columnsIm), vectorAt(zRe, zIm), order, users, length);
  usePoints(vectorAt(pointsRe, pointsIm), pointCount, axisCount);
  const residual = takeVector(users),
    leaks = takeFloats(users),
    weights = takeFloats(count);
  for (let n = 0; n < carriers * length; n++) {
    plant(residual, n);
    fill(leaks, 0, users);
    for (let first = 0; first < steps; first += axes) {
      const u = columnOf(first),
        r = diagonal(first),
        sinr = r * r - 1;
      const unbias: f32 = sinr > leastSinr ? r / sinr : 0;
      const inflation: f32 = 1 + get(leaks, u) * r * unbias;
      set(estimateRe, symbolOf(first), unbias * get(re(residual), u));
      set(estimateIm, symbolOf(first), unbias * get(im(residual), u));
      set(variance, rowOf(first), unbias > 0 ? get(variance, rowOf(first)) + inflation / sinr : Infinity);

      let doubt: f32 = 0;
      for (let step = first; step < first + axes; step++) {
        costs(weights, residual, step, 0);
        const best = indexOfLeast(weights, count),
          least = splat(get(weights, best));
        for (let at = weights; at < weights + bytes(count); at += 16) {
          v128.store(at, weightOf(mul(sub(v128.load(at), least), splat(1 / inflation))));
        }
        doubt += spread(weights, best);
        descend(residual, residual, step, best);
      }
      // Less than this changes nothing, and its products would be slow subnormal numbers.
      if (doubt < 1e-20) continue;
      const h = column(first);
      for (let at: usize = 0; at < bytes(u); at += 16) {
        const power = squared(v128.load(re(h) + at), v128.load(im(h) + at));
        v128.store(leaks + at, add(v128.load(leaks + at), mul(splat(doubt), power)));
      }
    }
  }
}
