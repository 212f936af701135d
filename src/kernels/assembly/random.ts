// Four xoshiro128+ generators side by side. ../ts/random.ts draws the same numbers one at a time.
import { add, bytes, mul, splat } from './lib/lanes';

// V8 rebuilds a vector constant at each use, with several instructions; from memory it is one load.
const floats = memory.data<f32>(
  [
    // −ln(1 + f)/f for 1 + f from √½ to √2, then −ln 2
    -1.00000096, 0.50001145, -0.333146738, 0.249082892, -0.204917597, 0.186807514, -0.119310544, -0.693147181,
    // sin(πa/2)/a and cos(πa/2), in a², for |a| ≤ 1
    1.57079514, -0.645925842, 0.0795003287, -0.00437080043, 0.999999953, -1.23369821, 0.25365071, -0.0208105714,
    0.000858162543, 0.5, -1, 4.656612873077393e-10,
  ],
  16,
);
const words = memory.data<u32>([0x3f3504f3 + (31 << 23), 0x007fffff, 0x3f3504f3, 0x80000000], 16);

/* inline */ function float(index: usize): v128 {
  return v128.load32_splat(floats + (index << 2));
}
/* inline */ function word(index: usize): v128 {
  return v128.load32_splat(words + (index << 2));
}
/* inline */ function horner(x: v128, sum: v128, index: usize): v128 {
  return add(mul(sum, x), float(index));
}
/* inline */ function rotate11(x: v128): v128 {
  return v128.or(i32x4.shl(x, 11), i32x4.shr_u(x, 21));
}

/* inline */ function seedLanes(seed: i32): v128 {
  let x = i32x4.add(i32x4.splat(seed), i32x4(0, 0x9e3779b9, 0x3c6ef372, 0xdaa66d2b));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x85ebca6b));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(x, i32x4.shr_u(x, 16));
}

/** √(−ln u), for u uniform on (0, 1] in steps of 2⁻³¹. */
/* inline */ function radius(random: v128): v128 {
  const shifted = i32x4.sub(add(f32x4.convert_i32x4_s(i32x4.shr_u(random, 1)), float(17)), word(0));
  const exponent = f32x4.convert_i32x4_s(i32x4.shr_s(shifted, 23));
  const f = add(i32x4.add(v128.and(shifted, word(1)), word(2)), float(18));
  const ratio = horner(f, horner(f, horner(f, horner(f, horner(f, horner(f, float(6), 5), 4), 3), 2), 1), 0);
  return f32x4.sqrt(add(mul(f, ratio), mul(exponent, float(7))));
}

/** Box–Muller. The angle covers a half circle, and a random sign the other half. */
/* inline */ function drawGaussian(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  adding: bool,
  count: i32,
  deviation: f32,
  a: i32,
  b: i32,
  c: i32,
  d: i32,
): void {
  let s0 = seedLanes(a),
    s1 = seedLanes(b),
    s2 = seedLanes(c),
    s3 = seedLanes(d),
    shifted: v128;
  const scale = splat(deviation);
  for (let i: usize = 0; i < bytes(count); i += 16) {
    const first = i32x4.add(s0, s3);
    shifted = i32x4.shl(s1, 9);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = rotate11(s3);
    const second = i32x4.add(s0, s3);
    shifted = i32x4.shl(s1, 9);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = rotate11(s3);

    const length = v128.xor(mul(radius(first), scale), v128.and(second, word(3)));
    const angle = mul(f32x4.convert_i32x4_s(i32x4.add(second, second)), float(19));
    const square = mul(angle, angle);
    const sine = mul(angle, horner(square, horner(square, horner(square, float(11), 10), 9), 8));
    const cosine = horner(square, horner(square, horner(square, horner(square, float(16), 15), 14), 13), 12);
    v128.store(outRe + i, adding ? add(v128.load(re + i), mul(length, cosine)) : mul(length, cosine));
    v128.store(outIm + i, adding ? add(v128.load(im + i), mul(length, sine)) : mul(length, sine));
  }
}

export function gaussian(outRe: usize, outIm: usize, count: i32, deviation: f32, a: i32, b: i32, c: i32, d: i32): void {
  drawGaussian(outRe, outIm, 0, 0, false, count, deviation, a, b, c, d);
}

export function addNoise(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  count: i32,
  deviation: f32,
  a: i32,
  b: i32,
  c: i32,
  d: i32,
): void {
  drawGaussian(outRe, outIm, re, im, true, count, deviation, a, b, c, d);
}

export function labels(out: usize, count: i32, bits: i32, a: i32, b: i32, c: i32, d: i32): void {
  let s0 = seedLanes(a),
    s1 = seedLanes(b),
    s2 = seedLanes(c),
    s3 = seedLanes(d);
  for (const end = out + ((<usize>count) << 1); out < end; out += 16) {
    v128.store(out, i16x8.shr_u(i32x4.add(s0, s3), 16 - bits));
    const shifted = i32x4.shl(s1, 9);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = rotate11(s3);
  }
}
