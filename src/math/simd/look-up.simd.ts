import { bytes, hoisted } from './lanes.simd';

/** The points that 16-bit labels stand for, in a constellation of `bits` bits. */
export function lookUp(
  outRe: usize,
  outIm: usize,
  labels: usize,
  pointsRe: usize,
  pointsIm: usize,
  count: i32,
  bits: i32,
): void {
  if (bits <= 2) {
    // Four points fit in a register, so a byte shuffle looks them up.
    const re = v128.load(pointsRe),
      im = v128.load(pointsIm);
    const spread = hoisted(i32x4.splat(0x04040404)),
      offsets = hoisted(i32x4.splat(0x03020100));
    for (let i: usize = 0; i < bytes(count); i += 16) {
      const picks = i32x4.add(i32x4.mul(v128.load16x4_u(labels + (i >> 1)), spread), offsets);
      v128.store(outRe + i, i8x16.swizzle(re, picks));
      v128.store(outIm + i, i8x16.swizzle(im, picks));
    }
    return;
  }
  if (bits <= 4) {
    lookUpSixteen(outRe, labels, pointsRe, count);
    return lookUpSixteen(outIm, labels, pointsIm, count);
  }
  for (let i: usize = 0; i < bytes(count); i += 4) {
    const point = (<usize>load<u16>(labels + (i >> 1))) << 2;
    store<i32>(outRe + i, load<i32>(pointsRe + point));
    store<i32>(outIm + i, load<i32>(pointsIm + point));
  }
}

const table = memory.data(64, 16);

/** One byte of each of sixteen floats fits in a register too. It may write up to fifteen floats past the end. */
function lookUpSixteen(out: usize, labels: usize, points: usize, count: i32): void {
  for (let i: usize = 0; i < 64; i++) store<u8>(table + ((i & 3) << 4) + (i >> 2), load<u8>(points + i));
  const first = v128.load(table),
    second = v128.load(table, 16),
    third = v128.load(table, 32),
    fourth = v128.load(table, 48);
  for (const end = out + bytes(count); out < end; out += 64, labels += 32) {
    const picks = i8x16.narrow_i16x8_u(v128.load(labels), v128.load(labels, 16));
    const a = i8x16.swizzle(first, picks),
      b = i8x16.swizzle(second, picks),
      c = i8x16.swizzle(third, picks),
      d = i8x16.swizzle(fourth, picks);
    storeZipped(out, zipLowBytes(a, b), zipLowBytes(c, d));
    storeZipped(out + 32, zipHighBytes(a, b), zipHighBytes(c, d));
  }
}

/* inline */ function zipLowBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}
/* inline */ function zipHighBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}
/* inline */ function storeZipped(out: usize, low: v128, high: v128): void {
  v128.store(out, i16x8.shuffle(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
  v128.store(out, i16x8.shuffle(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
}
