// weigh.plain.ts explains the steps. Here each lane is one user.
import { posterior, useAlphabet } from 'rxsdr/simd/alphabet';
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { get, set, takeFloats, takeVector, vectorAt } from 'rxsdr/simd/vectors';
import { accumulate, imaginary, put, real } from './layout.simd';

export function weigh(
  sums: usize,
  priorsRe: usize,
  priorsIm: usize,
  priorVariances: usize,
  beliefsRe: usize,
  beliefsIm: usize,
  moves: usize,
  heardRe: usize,
  heardIm: usize,
  heardVariances: usize,
  leaksRe: usize,
  leaksIm: usize,
  leakVariances: usize,
  blurs: usize,
  amplitude: f32,
  damping: f32,
  columns: usize,
  columnCount: i32,
  width: i32,
  pointsRe: usize,
  pointsIm: usize,
  count: i32,
  axes: i32,
): void {
  useAlphabet(vectorAt(pointsRe, pointsIm), count, axes);
  const z = takeVector(width),
    mean = takeVector(width),
    precisions = takeFloats(width),
    variances = takeFloats(width);
  const priors = vectorAt(priorsRe, priorsIm),
    beliefs = vectorAt(beliefsRe, beliefsIm);
  const heard = vectorAt(heardRe, heardIm),
    leaks = vectorAt(leaksRe, leaksIm);
  const gain = splat(amplitude),
    shrink = splat(1 / amplitude),
    fresh = splat(1 - damping),
    stride = bytes(width);
  fill(sums, 0, 6 * width);
  for (let n = 0; n < columnCount; n++) {
    const column = load<i32>(columns + bytes(n)),
      first = bytes(column * width);
    for (let at: usize = 0, i = first; at < stride; at += 16, i += 16) {
      put(
        z,
        at,
        mul(shrink, sub(real(heard, i), real(leaks, i))),
        mul(shrink, sub(imaginary(heard, i), imaginary(leaks, i))),
      );
      const spread = add(v128.load(heardVariances + i), v128.load(leakVariances + i));
      v128.store(precisions + at, f32x4.div(one(), add(mul(spread, mul(shrink, shrink)), v128.load(blurs + at))));
    }
    posterior(mean, variances, z, precisions, width);

    let moved = zero();
    for (let at: usize = 0, i = first; at < stride; at += 16, i += 16) {
      const x = real(z, at),
        y = imaginary(z, at),
        p = real(mean, at),
        q = imaginary(mean, at);
      const w = v128.load(precisions + at),
        variance = v128.load(variances + at);
      const miss = add(squared(sub(x, p), sub(y, q)), variance);
      const rest = f32x4.div(one(), add(one(), w)),
        clarity = mul(w, rest);
      accumulate(sums + at, mul(w, add(mul(x, p), mul(y, q))));
      accumulate(sums + stride + at, mul(w, add(squared(p, q), variance)));
      accumulate(sums + 2 * stride + at, mul(w, sub(mul(w, miss), one())));
      accumulate(sums + 3 * stride + at, mul(w, w));
      accumulate(sums + 4 * stride + at, mul(clarity, sub(mul(clarity, squared(x, y)), rest)));
      accumulate(sums + 5 * stride + at, mul(clarity, clarity));
      if (damping === 1) continue;

      const sharpened = f32x4.pmin(
        add(splat(1e4), mul(splat(100), w)),
        f32x4.div(one(), f32x4.pmax(variance, splat(1e-20))),
      );
      const before = v128.load(priorVariances + i),
        kept = f32x4.div(splat(damping), before);
      const after = f32x4.div(one(), add(kept, mul(fresh, sub(sharpened, w))));
      const usable = f32x4.gt(sub(sharpened, w), splat(1e-6));
      const a = real(priors, i),
        b = imaginary(priors, i);
      const re = v128.bitselect(
        mul(add(mul(kept, a), mul(fresh, sub(mul(p, sharpened), mul(x, w)))), after),
        a,
        usable,
      );
      const im = v128.bitselect(
        mul(add(mul(kept, b), mul(fresh, sub(mul(q, sharpened), mul(y, w)))), after),
        b,
        usable,
      );
      put(priors, i, re, im);
      v128.store(priorVariances + i, v128.bitselect(after, before, usable));
      const beliefRe = add(mul(gain, re), real(leaks, i)),
        beliefIm = add(mul(gain, im), imaginary(leaks, i));
      const distance = squared(sub(beliefRe, real(beliefs, i)), sub(beliefIm, imaginary(beliefs, i)));
      moved = add(moved, f32x4.div(distance, v128.load(heardVariances + i)));
      put(beliefs, i, beliefRe, beliefIm);
    }
    set(moves, column, get(moves, column) + sum(moved));
  }
}
