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
  for (let i: usize = 0; i < bytes(count); i += 4) {
    const point = (<usize>load<u16>(labels + (i >> 1))) << 2;
    store<i32>(outRe + i, load<i32>(pointsRe + point));
    store<i32>(outIm + i, load<i32>(pointsIm + point));
  }
}
