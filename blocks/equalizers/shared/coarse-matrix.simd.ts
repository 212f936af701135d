// A 16-bit copy of one carrier's H, whose products with a vector take half the instructions and are good to about 2e-4.
// Columns and vectors are scaled to a fixed norm, so by Cauchy–Schwarz no 32-bit sum can overflow.
import { add, bytes, firstLanes, hoisted, mul, padded, splat, squared, sub, sum, sums, zero } from 'rxsdr/simd/lanes';
import { energyOfColumns, fill } from 'rxsdr/simd/rows';
import { take } from 'rxsdr/simd/scratch';

const NORM: f32 = 32000;
/** Adding it leaves the nearest integer in a float's low bits. */
const ROUNDER: f32 = 12582912;

let rows = 0;
let columns = 0;
/** The bytes of a row: a real and an imaginary part side by side for each column, padded with zeros to 16 columns. */
let stride: usize = 0;
let pairs: usize = 0;
/** The norms of H's columns, and their inverses times NORM. */
export let columnNorms: usize = 0;
let columnScales: usize = 0;
/** The vector, rounded twice over: for the real and for the imaginary part of the product. */
let operand: usize = 0;
let forwardNorm: f32 = 0;
const partial = memory.data(128, 16);

export function prepareCoarseMatrix(rowCount: i32, columnCount: i32): void {
  rows = rowCount;
  columns = columnCount;
  stride = bytes((columns + 15) & ~15);
  pairs = take(stride * <usize>padded(rows));
  columnNorms = take(stride);
  columnScales = take(stride);
  operand = take(2 * bytes(padded(max(rows, columns))));
}

/** Rounding's share of the energy of a product with Hᴴ, and with H. */
export function adjointError(): f32 {
  return <f32>rows / (3 * NORM * NORM);
}
export function forwardError(): f32 {
  return (<f32>rows / (NORM * NORM) + <f32>columns / (forwardNorm * forwardNorm)) / 6;
}

/* inline */ function paired(low: v128, high: v128): v128 {
  return i16x8.shuffle(low, i32x4.shl(high, 16), 0, 9, 2, 11, 4, 13, 6, 15);
}

/** False if some column is too weak or too strong to be scaled. */
export function coarsen(re: usize, im: usize): bool {
  const whole = bytes(padded(columns));
  fill(columnNorms, 0, <i32>(stride >> 2));
  energyOfColumns(columnNorms, re, im, rows, columns);
  for (let at: usize = 0; at < whole; at += 16) {
    const used = firstLanes(columns - <i32>(at >> 2)),
      energy = v128.load(columnNorms + at);
    if (v128.any_true(v128.andnot(used, v128.and(f32x4.gt(energy, splat(1e-30)), f32x4.lt(energy, splat(1e30))))))
      return false;
    v128.store(columnNorms + at, v128.and(used, f32x4.sqrt(energy)));
    v128.store(columnScales + at, v128.and(used, f32x4.div(splat(NORM), f32x4.sqrt(energy))));
  }
  const rounder = hoisted(splat(ROUNDER)),
    scales = columnScales,
    last = whole - 16,
    used = firstLanes(columns - <i32>(last >> 2));
  let largest: f32 = 0,
    to = pairs;
  for (let row = 0; row < rows; row++, re += bytes(columns), im += bytes(columns), to += stride) {
    let energy = zero();
    for (let at: usize = 0; at < last; at += 16) {
      const scale = v128.load(scales + at);
      const pair = paired(add(mul(v128.load(re + at), scale), rounder), add(mul(v128.load(im + at), scale), rounder));
      v128.store(to + at, pair);
      energy = add(energy, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(pair, pair)));
    }
    const scale = v128.load(columnScales + last);
    const x = v128.and(used, mul(v128.load(re + last), scale)),
      y = v128.and(used, mul(v128.load(im + last), scale));
    v128.store(to + last, paired(add(x, rounder), add(y, rounder)));
    for (let at = whole; at < stride; at += 16) v128.store(to + at, zero());
    largest = max(largest, sum(add(energy, squared(x, y))));
  }
  fill(to, 0, <i32>(stride >> 2) * (padded(rows) - rows));
  forwardNorm = min(NORM, <f32>2e9 / Mathf.sqrt(largest));
  return true;
}

/**
 * Each entry becomes (re, sign·im) and (im, −sign·re): side by side for Hᴴ, whose sign is 1, and four by four for H. It
 * clears the vector's padding.
 */
/* inline */ function roundOperand(re: usize, im: usize, count: i32, factor: f32, adjoint: bool): void {
  const rounder = hoisted(splat(ROUNDER)),
    scale = hoisted(splat(factor)),
    signed = hoisted(splat(adjoint ? factor : -factor));
  const to = operand;
  v128.store(re + bytes(count), zero());
  v128.store(im + bytes(count), zero());
  for (let i = 0; i < count; i += 4) {
    const x = v128.load(re + bytes(i)),
      y = v128.load(im + bytes(i));
    const first = paired(add(mul(x, scale), rounder), add(mul(y, signed), rounder));
    const second = paired(add(mul(y, scale), rounder), sub(rounder, mul(x, signed)));
    v128.store(to + 2 * bytes(i), adjoint ? i32x4.shuffle(first, second, 0, 4, 1, 5) : first);
    v128.store(to + 2 * bytes(i), adjoint ? i32x4.shuffle(first, second, 2, 6, 3, 7) : second, 16);
  }
}

/* inline */ function dotted(total: v128, a: v128, b: v128): v128 {
  return i32x4.add(total, i32x4.dot_i16x8_s(a, b));
}
/* inline */ function floatsAt(offset: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load(partial + offset));
}
/* inline */ function accumulate(at: usize, lanes: v128): void {
  v128.store(at, add(v128.load(at), lanes));
}

/** out += Hx, given x times the columns' norms, and the energy of that. */
export function addCoarseForward(outRe: usize, outIm: usize, xRe: usize, xIm: usize, energy: f32): void {
  const factor = forwardNorm / Mathf.sqrt(energy),
    step = stride,
    end = operand + 2 * bytes(columns);
  roundOperand(xRe, xIm, columns, factor, false);
  const unit = hoisted(splat(1 / NORM / factor));
  for (let at: usize = 0, start = pairs; at < bytes(rows); at += 16, start += 4 * step) {
    let re0 = zero(),
      im0 = zero(),
      re1 = zero(),
      im1 = zero(),
      re2 = zero(),
      im2 = zero(),
      re3 = zero(),
      im3 = zero();
    for (let from = operand, p = start; from < end; from += 32, p += 16) {
      const x = v128.load(from),
        y = v128.load(from, 16);
      let h = v128.load(p);
      re0 = dotted(re0, h, x);
      im0 = dotted(im0, h, y);
      h = v128.load(p + step);
      re1 = dotted(re1, h, x);
      im1 = dotted(im1, h, y);
      h = v128.load(p + 2 * step);
      re2 = dotted(re2, h, x);
      im2 = dotted(im2, h, y);
      h = v128.load(p + 3 * step);
      re3 = dotted(re3, h, x);
      im3 = dotted(im3, h, y);
    }
    accumulate(outRe + at, mul(unit, totals(re0, re1, re2, re3)));
    accumulate(outIm + at, mul(unit, totals(im0, im1, im2, im3)));
  }
}

/* inline */ function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  return sums(f32x4.convert_i32x4_s(a), f32x4.convert_i32x4_s(b), f32x4.convert_i32x4_s(c), f32x4.convert_i32x4_s(d));
}

/** out += Hᴴy, given y's energy. */
export function addCoarseAdjoint(outRe: usize, outIm: usize, yRe: usize, yIm: usize, energy: f32): void {
  const factor = NORM / Mathf.sqrt(energy),
    step = stride,
    end = operand + 2 * bytes(rows);
  roundOperand(yRe, yIm, rows, factor, true);
  const unit = hoisted(splat(1 / NORM / factor));
  for (let at: usize = 0; at < step; at += 64) {
    let re0 = zero(),
      im0 = zero(),
      re1 = zero(),
      im1 = zero(),
      re2 = zero(),
      im2 = zero(),
      re3 = zero(),
      im3 = zero();
    for (let from = operand, p = pairs + at; from < end; from += 8, p += step) {
      const x = v128.load32_splat(from),
        y = v128.load32_splat(from, 4);
      let h = v128.load(p);
      re0 = dotted(re0, h, x);
      im0 = dotted(im0, h, y);
      h = v128.load(p, 16);
      re1 = dotted(re1, h, x);
      im1 = dotted(im1, h, y);
      h = v128.load(p, 32);
      re2 = dotted(re2, h, x);
      im2 = dotted(im2, h, y);
      h = v128.load(p, 48);
      re3 = dotted(re3, h, x);
      im3 = dotted(im3, h, y);
    }
    v128.store(partial, re0);
    v128.store(partial, im0, 16);
    v128.store(partial, re1, 32);
    v128.store(partial, im1, 48);
    v128.store(partial, re2, 64);
    v128.store(partial, im2, 80);
    v128.store(partial, re3, 96);
    v128.store(partial, im3, 112);
    for (let i = at; i < min(at + 64, bytes(columns)); i += 16) {
      const scale = mul(unit, v128.load(columnNorms + i));
      accumulate(outRe + i, mul(scale, floatsAt(2 * (i - at))));
      accumulate(outIm + i, mul(scale, floatsAt(2 * (i - at) + 16)));
    }
  }
}
