// A complex product from three real ones, which saves a quarter of the work once there is enough of it:
// conj(a + jb)·(x + jy) = (ax + by) + j((a − b)(x + y) − ax + by).
import { add, bytes, mul, padded, storeLanes, sub, zero } from './lanes.simd';

/** A strip holds eight columns of a matrix as four planes, re, im, re + im and re − im, with this step between rows. */
export const STEP: usize = 32;
const products = memory.data(384, 16);

/* inline */ export function stripBytes(rows: i32): usize {
  return 4 * STEP * <usize>rows;
}

/** The bytes that the strips of a whole matrix take. */
/* inline */ export function packedBytes(rows: i32, columns: i32): usize {
  return stripBytes(rows) * <usize>((columns + 7) >> 3);
}

/** Where a column starts among a matrix's strips. */
/* inline */ export function columnAt(strips: usize, rows: i32, column: i32): usize {
  return strips + stripBytes(rows) * <usize>(column >> 3) + bytes(column & 7);
}

export function packStrip(strip: usize, re: usize, im: usize, stride: usize, rows: i32): void {
  const plane = STEP * <usize>rows;
  for (let to = strip; to < strip + plane; to += STEP, re += stride, im += stride) {
    packFour(to, plane, v128.load(re), v128.load(im));
    packFour(to + 16, plane, v128.load(re, 16), v128.load(im, 16));
  }
}

/** Packs sixteen columns of a right factor, which needs no plane of differences. */
export function packTwoStrips(strips: usize, re: usize, im: usize, stride: usize, rows: i32): void {
  const plane = STEP * <usize>rows;
  for (let to = strips; to < strips + plane; to += STEP, re += stride, im += stride) {
    packRightRow(to, plane, re, im);
    packRightRow(to + stripBytes(rows), plane, re + 32, im + 32);
  }
}

/* inline */ function packRightRow(to: usize, plane: usize, re: usize, im: usize): void {
  const a = v128.load(re),
    b = v128.load(re, 16),
    x = v128.load(im),
    y = v128.load(im, 16);
  v128.store(to, a);
  v128.store(to, b, 16);
  v128.store(to + plane, x);
  v128.store(to + plane, y, 16);
  v128.store(to + 2 * plane, add(a, x));
  v128.store(to + 2 * plane, add(b, y), 16);
}

/** Packs all of Aᴴ, for A of rows × columns. */
export function packAdjointStrips(strips: usize, re: usize, im: usize, rows: i32, columns: i32): void {
  const plane = STEP * <usize>columns;
  for (let row = 0; row < padded(rows); row++) {
    const start = bytes(min(row, rows - 1) * columns);
    for (let i = start, to = columnAt(strips, columns, row); i < start + bytes(columns); i += 4, to += STEP) {
      const a = load<f32>(re + i),
        b = load<f32>(im + i);
      store<f32>(to, a);
      store<f32>(to + plane, -b);
      store<f32>(to + 3 * plane, a + b);
    }
  }
}

/* inline */ export function packFour(to: usize, plane: usize, re: v128, im: v128): void {
  v128.store(to, re);
  v128.store(to + plane, im);
  v128.store(to + 2 * plane, add(re, im));
  v128.store(to + 3 * plane, sub(re, im));
}

/** out = leftᴴ·right, of which `rows` × `columns` are stored, for four columns of one strip and all eight of another. */
/* inline */ export function stripTile(
  outRe: usize,
  outIm: usize,
  stride: usize,
  rows: i32,
  columns: i32,
  left: usize,
  right: usize,
  plane: usize,
  inner: i32,
): void {
  const span = STEP * <usize>inner;
  // The left factor's planes 0, 1 and 3 meet the right's 0, 1 and 2. V8 unrolls a loop further where it is nested.
  for (let part: usize = 0; part < 3; part++) {
    realTile(products + (part << 7), left + plane * (part + (part >> 1)), right + plane * part, span);
  }
  if (rows >= 4 && columns >= 8) {
    storeEight(outRe, outIm, products);
    storeEight(outRe + stride, outIm + stride, products + STEP);
    storeEight(outRe + 2 * stride, outIm + 2 * stride, products + 2 * STEP);
    storeEight(outRe + 3 * stride, outIm + 3 * stride, products + 3 * STEP);
    return;
  }
  const end = products + STEP * <usize>min(rows, 4);
  for (let from = products; from < end; from += STEP, outRe += stride, outIm += stride) {
    storeFour(outRe, outIm, from, columns);
    if (columns > 4) storeFour(outRe + 16, outIm + 16, from + 16, columns - 4);
  }
}

/* inline */ function storeEight(outRe: usize, outIm: usize, from: usize): void {
  storeFour(outRe, outIm, from, 4);
  storeFour(outRe + 16, outIm + 16, from + 16, 4);
}

/* inline */ function storeFour(outRe: usize, outIm: usize, from: usize, count: i32): void {
  const ax = v128.load(from),
    by = v128.load(from, 128);
  storeLanes(outRe, add(ax, by), count);
  storeLanes(outIm, add(sub(v128.load(from, 256), ax), by), count);
}

/* inline */ function realTile(out: usize, left: usize, right: usize, span: usize): void {
  let s0 = zero(),
    s1 = zero(),
    s2 = zero(),
    s3 = zero(),
    s4 = zero(),
    s5 = zero(),
    s6 = zero(),
    s7 = zero();
  for (const end = left + span; left < end; left += STEP, right += STEP) {
    const x = v128.load(right),
      y = v128.load(right, 16);
    let a = v128.load32_splat(left);
    s0 = add(s0, mul(a, x));
    s1 = add(s1, mul(a, y));
    a = v128.load32_splat(left, 4);
    s2 = add(s2, mul(a, x));
    s3 = add(s3, mul(a, y));
    a = v128.load32_splat(left, 8);
    s4 = add(s4, mul(a, x));
    s5 = add(s5, mul(a, y));
    a = v128.load32_splat(left, 12);
    s6 = add(s6, mul(a, x));
    s7 = add(s7, mul(a, y));
  }
  v128.store(out, s0);
  v128.store(out, s1, 16);
  v128.store(out, s2, 32);
  v128.store(out, s3, 48);
  v128.store(out, s4, 64);
  v128.store(out, s5, 80);
  v128.store(out, s6, 96);
  v128.store(out, s7, 112);
}
