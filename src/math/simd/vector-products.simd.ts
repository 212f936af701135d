// A matrix times one vector. V8 orders a loop's loads by the order in which its sums are first used afterwards, and
// spills registers if that is not the order of the loop. So each wide loop ends by storing its sums, first to last.
import { add, bytes, firstLanes, mul, sub, sums, zero } from './lanes.simd';

const partial = memory.data(128, 16);

/** sum + a·x − b·y and sum + a·y + b·x: the parts of a complex product, and of a conjugate one with x and y swapped. */
/* inline */ function less(sum: v128, a: v128, x: v128, b: v128, y: v128): v128 {
  return sub(add(sum, mul(a, x)), mul(b, y));
}
/* inline */ function plus(sum: v128, a: v128, x: v128, b: v128, y: v128): v128 {
  return add(add(sum, mul(a, x)), mul(b, y));
}

export function forwardVector(
  outRe: usize,
  outIm: usize,
  aRe: usize,
  aIm: usize,
  xRe: usize,
  xIm: usize,
  rows: i32,
  columns: i32,
): void {
  const stride = bytes(columns),
    whole = bytes(columns & ~3);
  let row = 0;
  if (whole === stride) {
    for (; row + 4 <= rows; row += 4, aRe += 4 * stride, aIm += 4 * stride) {
      let re0 = zero(),
        im0 = zero(),
        re1 = zero(),
        im1 = zero(),
        re2 = zero(),
        im2 = zero(),
        re3 = zero(),
        im3 = zero();
      for (let i: usize = 0; i < stride; i += 16) {
        const x = v128.load(xRe + i),
          y = v128.load(xIm + i);
        let p = aRe + i,
          q = aIm + i;
        let a = v128.load(p),
          b = v128.load(q);
        re0 = less(re0, a, x, b, y);
        im0 = plus(im0, a, y, b, x);
        a = v128.load((p += stride));
        b = v128.load((q += stride));
        re1 = less(re1, a, x, b, y);
        im1 = plus(im1, a, y, b, x);
        a = v128.load((p += stride));
        b = v128.load((q += stride));
        re2 = less(re2, a, x, b, y);
        im2 = plus(im2, a, y, b, x);
        a = v128.load(p + stride);
        b = v128.load(q + stride);
        re3 = less(re3, a, x, b, y);
        im3 = plus(im3, a, y, b, x);
      }
      v128.store(partial, re0);
      v128.store(partial, im0, 16);
      v128.store(partial, re1, 32);
      v128.store(partial, im1, 48);
      v128.store(partial, re2, 64);
      v128.store(partial, im2, 80);
      v128.store(partial, re3, 96);
      v128.store(partial, im3, 112);
      v128.store(outRe + bytes(row), totals(partial));
      v128.store(outIm + bytes(row), totals(partial + 16));
    }
  }
  for (; row < rows; row += 2, aRe += 2 * stride, aIm += 2 * stride) {
    const next: usize = row + 1 < rows ? stride : 0;
    const bRe = aRe + next,
      bIm = aIm + next;
    let re0 = zero(),
      im0 = zero(),
      re1 = zero(),
      im1 = zero();
    for (let i: usize = 0; i < whole; i += 16) {
      const x = v128.load(xRe + i),
        y = v128.load(xIm + i);
      const a = v128.load(aRe + i),
        b = v128.load(aIm + i),
        c = v128.load(bRe + i),
        d = v128.load(bIm + i);
      re0 = add(re0, sub(mul(a, x), mul(b, y)));
      im0 = add(im0, add(mul(a, y), mul(b, x)));
      re1 = add(re1, sub(mul(c, x), mul(d, y)));
      im1 = add(im1, add(mul(c, y), mul(d, x)));
    }
    if (whole < stride) {
      const mask = firstLanes(columns & 3);
      const x = v128.load(xRe + whole),
        y = v128.load(xIm + whole);
      const a = v128.load(aRe + whole),
        b = v128.load(aIm + whole),
        c = v128.load(bRe + whole),
        d = v128.load(bIm + whole);
      re0 = add(re0, v128.and(mask, sub(mul(a, x), mul(b, y))));
      im0 = add(im0, v128.and(mask, add(mul(a, y), mul(b, x))));
      re1 = add(re1, v128.and(mask, sub(mul(c, x), mul(d, y))));
      im1 = add(im1, v128.and(mask, add(mul(c, y), mul(d, x))));
    }
    const both = sums(re0, re1, im0, im1);
    v128.store64_lane(outRe + bytes(row), both, 0);
    v128.store64_lane(outIm + bytes(row), both, 1);
  }
}

/* inline */ function totals(at: usize): v128 {
  return sums(v128.load(at), v128.load(at, 32), v128.load(at, 64), v128.load(at, 96));
}

export function adjointVector(
  outRe: usize,
  outIm: usize,
  aRe: usize,
  aIm: usize,
  yRe: usize,
  yIm: usize,
  rows: i32,
  columns: i32,
): void {
  const stride = bytes(columns);
  let at: usize = 0;
  for (; at + 48 < stride; at += 64) {
    let re0 = zero(),
      im0 = zero(),
      re1 = zero(),
      im1 = zero(),
      re2 = zero(),
      im2 = zero(),
      re3 = zero(),
      im3 = zero();
    for (let i: usize = 0, p = aRe + at, q = aIm + at; i < bytes(rows); i += 4, p += stride, q += stride) {
      const x = v128.load32_splat(yRe + i),
        y = v128.load32_splat(yIm + i);
      let a = v128.load(p),
        b = v128.load(q);
      re0 = plus(re0, a, x, b, y);
      im0 = less(im0, a, y, b, x);
      a = v128.load(p, 16);
      b = v128.load(q, 16);
      re1 = plus(re1, a, x, b, y);
      im1 = less(im1, a, y, b, x);
      a = v128.load(p, 32);
      b = v128.load(q, 32);
      re2 = plus(re2, a, x, b, y);
      im2 = less(im2, a, y, b, x);
      a = v128.load(p, 48);
      b = v128.load(q, 48);
      re3 = plus(re3, a, x, b, y);
      im3 = less(im3, a, y, b, x);
    }
    v128.store(outRe + at, re0);
    v128.store(outIm + at, im0);
    v128.store(outRe + at, re1, 16);
    v128.store(outIm + at, im1, 16);
    v128.store(outRe + at, re2, 32);
    v128.store(outIm + at, im2, 32);
    v128.store(outRe + at, re3, 48);
    v128.store(outIm + at, im3, 48);
  }
  for (; at < stride; at += 16) {
    let re = zero(),
      im = zero();
    for (let i: usize = 0, p = aRe + at, q = aIm + at; i < bytes(rows); i += 4, p += stride, q += stride) {
      const x = v128.load32_splat(yRe + i),
        y = v128.load32_splat(yIm + i),
        a = v128.load(p),
        b = v128.load(q);
      re = add(re, add(mul(a, x), mul(b, y)));
      im = add(im, sub(mul(a, y), mul(b, x)));
    }
    v128.store(outRe + at, re);
    v128.store(outIm + at, im);
  }
}
