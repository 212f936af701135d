// Matrices too small to fill a vector are solved four carriers at a time, one in each lane.
import {
  add,
  bytes,
  lane0,
  lane1,
  lane2,
  lane3,
  mul,
  padded,
  splat,
  squared,
  storeLanes,
  sub,
  zero,
} from '../simd/lanes.simd';
import { take } from '../simd/scratch.simd';

/** An element of a working matrix: the four carriers' real parts, then their imaginary parts. */
/* inline */ function cells(count: i32): usize {
  return (<usize>count) << 5;
}

/** For four carriers or more. small-systems.plain.ts says what it gives. */
export function solveSmallSystems(
  zRe: usize,
  zIm: usize,
  diagonal: usize,
  bias: usize,
  inflation: usize,
  hRe: usize,
  hIm: usize,
  yRe: usize,
  yIm: usize,
  ridge: f32,
  carriers: i32,
  antennas: i32,
  users: i32,
  length: i32,
): void {
  const width = cells(users + length),
    sent = users * length;
  const H = take(cells(padded(antennas * users))),
    y = take(cells(padded(antennas * length)));
  const work = take(width * <usize>users),
    z = take(cells(padded(sent)));
  // For each user: G's diagonal and 1/pivot; then the inverse's diagonal and the bias.
  const pivots = take(cells(users)),
    figures = take(cells(padded(users)));
  const lambda = splat(ridge);
  for (let next = 0; next < carriers; next += 4) {
    const k = min(next, carriers - 4);
    toLanes(H, hRe + bytes(k * antennas * users), antennas * users);
    toLanes(H + 16, hIm + bytes(k * antennas * users), antennas * users);
    toLanes(y, yRe + bytes(k * antennas * length), antennas * length);
    toLanes(y + 16, yIm + bytes(k * antennas * length), antennas * length);

    // Elimination on [G + λI | Hᴴy], with the multipliers' inverse, X, kept below the diagonal.
    let sound = i32x4.splat(-1);
    for (let u = 0; u < users; u++) {
      const row = work + width * <usize>u,
        own = cells(u);
      for (let v = u; v < users; v++) dot(row + cells(v), H + own, cells(users), H + cells(v), cells(users), antennas);
      for (let t = 0; t < length; t++)
        dot(row + cells(users + t), H + own, cells(users), y + cells(t), cells(length), antennas);
      v128.store(pivots + own, v128.load(row + own));
      for (let a = 0, above = work; a < u; a++, above += width) {
        const inverse = v128.load(pivots + cells(a), 16);
        const re = f32x4.neg(mul(inverse, v128.load(above + own))),
          im = mul(inverse, v128.load(above + own, 16));
        v128.store(row + cells(a), re);
        v128.store(row + cells(a), im, 16);
        addMultiple(row, above, cells(a), re, im);
        addMultiple(row + own, above + own, width - own, re, im);
      }
      const pivot = add(v128.load(row + own), lambda);
      sound = v128.and(sound, v128.and(f32x4.gt(pivot, splat(1e-30)), f32x4.lt(pivot, splat(1e30))));
      v128.store(pivots + own, v128.and(sound, f32x4.div(splat(1), pivot)), 16);
    }

    let worst = zero();
    for (let u = 0; u < users; u++) {
      const row = work + width * <usize>u,
        own = cells(u),
        out = z + cells(u * length);
      const inverse = v128.load(pivots + own, 16);
      for (let i: usize = 0; i < cells(length); i += 16)
        v128.store(out + i, mul(inverse, v128.load(row + cells(users) + i)));
      let below = zero();
      for (let b = u + 1, lower = row + width; b < users; b++, lower += width) {
        const weight = v128.load(pivots + cells(b), 16),
          re = v128.load(lower + own),
          im = v128.load(lower + own, 16);
        below = add(below, mul(weight, squared(re, im)));
        addMultiple(out, lower + cells(users), cells(length), mul(weight, re), f32x4.neg(mul(weight, im)));
      }
      const ratio = mul(add(inverse, below), add(v128.load(pivots + own), lambda));
      v128.store(figures + own, add(inverse, below));
      v128.store(figures + own, sub(mul(v128.load(row + own), inverse), mul(lambda, below)), 16);
      sound = v128.and(sound, f32x4.lt(ratio, splat(1e30)));
      worst = f32x4.pmax(worst, ratio);
    }
    v128.store(inflation + bytes(k), v128.bitselect(worst, splat(Infinity), sound));
    fromLanes(zRe + bytes(k * sent), z, sent);
    fromLanes(zIm + bytes(k * sent), z + 16, sent);
    fromLanes(diagonal + bytes(k * users), figures, users);
    fromLanes(bias + bytes(k * users), figures + 16, users);
  }
}

/** out = aᴴb, for two columns. */
/* inline */ function dot(out: usize, a: usize, aStep: usize, b: usize, bStep: usize, count: i32): void {
  let re = zero(),
    im = zero();
  do {
    const p = v128.load(a),
      q = v128.load(a, 16),
      x = v128.load(b),
      y = v128.load(b, 16);
    re = add(re, add(mul(p, x), mul(q, y)));
    im = add(im, sub(mul(p, y), mul(q, x)));
    a += aStep;
    b += bStep;
  } while (--count);
  v128.store(out, re);
  v128.store(out, im, 16);
}

/** row += (re + j·im)·other, over `span` bytes. */
/* inline */ function addMultiple(row: usize, other: usize, span: usize, re: v128, im: v128): void {
  for (let i: usize = 0; i < span; i += 32) {
    const x = v128.load(other + i),
      y = v128.load(other + i, 16);
    v128.store(row + i, add(v128.load(row + i), sub(mul(re, x), mul(im, y))));
    v128.store(row + i, add(v128.load(row + i, 16), add(mul(re, y), mul(im, x))), 16);
  }
}

function toLanes(to: usize, from: usize, count: i32): void {
  const stride = bytes(count);
  for (const end = from + stride; from < end; from += 16, to += 128) {
    const a = v128.load(from),
      b = v128.load(from + stride),
      c = v128.load(from + 2 * stride),
      d = v128.load(from + 3 * stride);
    v128.store(to, lane0(a, b, c, d));
    v128.store(to, lane1(a, b, c, d), 32);
    v128.store(to, lane2(a, b, c, d), 64);
    v128.store(to, lane3(a, b, c, d), 96);
  }
}

function fromLanes(to: usize, from: usize, count: i32): void {
  const stride = bytes(count);
  for (let left = count; left > 0; left -= 4, to += 16, from += 128) {
    const a = v128.load(from),
      b = v128.load(from, 32),
      c = v128.load(from, 64),
      d = v128.load(from, 96);
    storeLanes(to, lane0(a, b, c, d), left);
    storeLanes(to + stride, lane1(a, b, c, d), left);
    storeLanes(to + 2 * stride, lane2(a, b, c, d), left);
    storeLanes(to + 3 * stride, lane3(a, b, c, d), left);
  }
}
