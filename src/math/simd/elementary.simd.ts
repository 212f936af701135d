// Elementary functions on four lanes, by Taylor series, to within a few float32 roundings.
import { add, mul, sub } from './lanes.simd';

// V8 rebuilds a vector constant at each use, with several instructions; from memory it is one load.
const floats = memory.data<f32>(
  [
    // 0: sin(πa)/a, in a²
    3.14159265, -5.16771278, 2.55016404, -0.599264529, 0.0821458866, -0.00737043095, 0.000466302806,
    // 7: 2·cos(πa), in a²
    2, -9.8696044, 8.11742425, -2.67052554, 0.470661261, -0.0516137828, 0.00385914862,
    // 14: 2^a
    1, 0.693147181, 0.240226507, 0.0555041087, 0.00961812911, 0.00133335581, 0.000154035304,
    // 21: log₂((1 + a)/(1 − a))/a, in a²
    2.88539008, 0.961796694, 0.577078016, 0.412198583, 0.320598898, 0.262308189, 0.221953083,
    // 28: the least exponent, √½, and 1.5·2²³
    -126, 0.707106781, 12582912,
  ],
  16,
);

/* inline */ function float(index: usize): v128 {
  return v128.load32_splat(floats + (index << 2));
}
/* inline */ export function one(): v128 {
  return float(14);
}

/** The polynomial in x whose seven coefficients start at `first`. */
/* inline */ function series(x: v128, first: usize): v128 {
  let sum = add(mul(float(first + 6), x), float(first + 5));
  sum = add(mul(sum, x), float(first + 4));
  sum = add(mul(sum, x), float(first + 3));
  sum = add(mul(sum, x), float(first + 2));
  sum = add(mul(sum, x), float(first + 1));
  return add(mul(sum, x), float(first));
}

/* inline */ function halfSine(cycles: v128): v128 {
  return mul(cycles, series(mul(cycles, cycles), 0));
}

/** sin(2π·cycles), for |cycles| ≤ ½. */
/* inline */ export function sineOf(cycles: v128): v128 {
  return mul(halfSine(cycles), series(mul(cycles, cycles), 7));
}

/** cos(2π·cycles), for |cycles| ≤ ½. */
/* inline */ export function cosineOf(cycles: v128): v128 {
  const half = halfSine(cycles);
  return sub(one(), mul(half, add(half, half)));
}

/** 2^x, for x ≤ 0. */
/* inline */ export function exp2(x: v128): v128 {
  const bounded = f32x4.pmax(x, float(28));
  // Adding 1.5·2²³ rounds to a whole number, and leaves it in the last bits.
  const shifted = add(bounded, float(30));
  const power = i32x4.add(one(), i32x4.shl(shifted, 23));
  return mul(power, series(sub(bounded, sub(shifted, float(30))), 14));
}

/** log₂ x, for x ≥ 0. It is −127 at 0, and 128 at infinity. */
/* inline */ export function log2(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, float(29)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(sub(mantissa, one()), add(mantissa, one()));
  return add(f32x4.convert_i32x4_s(exponent), mul(ratio, series(mul(ratio, ratio), 21)));
}
