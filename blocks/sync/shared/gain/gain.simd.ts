// A group's size is a multiple of four.
import { add, bytes, hoisted, mul, splat, sub } from 'rxsdr/simd/lanes';
import { storeTurned } from 'rxsdr/simd/phasors';

/** In float64, where no float32's square overflows or vanishes. */
/* inline */ function squares(at: usize): v128 {
  const low = f64x2.promote_low_f32x4(v128.load64_zero(at)),
    high = f64x2.promote_low_f32x4(v128.load64_zero(at, 8));
  return f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high));
}

export function sumEnergies(sums: usize, re: usize, im: usize, size: i32, count: i32): void {
  for (let start = 0; start < count; start += size, sums += 32) {
    let energy = f64x2.splat(0);
    for (let i = bytes(start), end = i + bytes(size); i < end; i += 16) {
      energy = f64x2.add(energy, f64x2.add(squares(re + i), squares(im + i)));
    }
    store<f64>(sums, f64x2.extract_lane(energy, 0) + f64x2.extract_lane(energy, 1));
    store<f64>(sums, min(size, count - start), 8);
    v128.store(sums, f64x2.splat(0), 16);
  }
}

export function smoothSums(out: usize, sums: usize, weights: usize, width: i32, knots: i32): void {
  for (let knot = 0; knot < knots; knot++, out += 32, sums += 32) {
    let low = f64x2.splat(0),
      high = low;
    for (let i: usize = 0; i < bytes(width); i += 4) {
      const weight = f64x2.splat(load<f32>(weights + i));
      low = f64x2.add(low, f64x2.mul(weight, v128.load(sums + 8 * i)));
      high = f64x2.add(high, f64x2.mul(weight, v128.load(sums + 8 * i, 16)));
    }
    v128.store(out, low);
    v128.store(out, high, 16);
  }
}

export function scaleByKnots(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  gainsRe: usize,
  gainsIm: usize,
  step: i32,
  intervals: i32,
): void {
  const first = hoisted(mul(f32x4(0.5, 1.5, 2.5, 3.5), splat(1 / <f32>step))),
    stride = hoisted(splat(4 / <f32>step));
  let i: usize = 0;
  for (let k: usize = 0; k < bytes(intervals); k += 4) {
    const a = v128.load32_splat(gainsRe + k),
      b = v128.load32_splat(gainsIm + k);
    const riseA = sub(v128.load32_splat(gainsRe + k, 4), a),
      riseB = sub(v128.load32_splat(gainsIm + k, 4), b);
    for (let share = first, end = i + bytes(step); i < end; i += 16, share = add(share, stride)) {
      const x = v128.load(re + i),
        y = v128.load(im + i);
      storeTurned(outRe + i, outIm + i, x, y, add(a, mul(share, riseA)), add(b, mul(share, riseB)));
    }
  }
}
