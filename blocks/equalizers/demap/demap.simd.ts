import { score, scores, useAlphabet, weightOf } from 'rxsdr/simd/alphabet';
import { log2, one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, sub, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { get, takeFloats, vectorAt } from 'rxsdr/simd/vectors';

const highest = memory.data(32, 16);

/** 2^x − 1 for x ≤ 0, right in its last digits for a small x too. */
/* inline */ function lessOne(x: v128): v128 {
  const t = mul(f32x4.pmax(x, splat(-1)), splat(Mathf.LN2));
  const small = mul(t, add(one(), mul(t, add(splat(0.5), mul(t, splat(0.16666667))))));
  return v128.bitselect(small, sub(weightOf(x), one()), f32x4.gt(x, splat(-0.02)));
}

/** log₂ P(1)/P(0) for the bit of the labels that `mask` picks. */
function ratioOf(mask: i32, count: i32, exact: bool): v128 {
  v128.store(highest, splat(-Infinity));
  v128.store(highest, splat(-Infinity), 16);
  for (let label = 0; label < count; label++) {
    const side = highest + (label & mask ? 16 : 0);
    v128.store(side, f32x4.pmax(v128.load(side), v128.load(scores + 4 * bytes(label))));
  }
  const lead = sub(v128.load(highest, 16), v128.load(highest));
  if (!exact || count === 2) return lead;
  let zeros = zero(),
    ones = zero();
  for (let label = 0; label < count; label++) {
    const value = v128.load(scores + 4 * bytes(label));
    if (label & mask) ones = add(ones, lessOne(sub(value, v128.load(highest, 16))));
    else zeros = add(zeros, lessOne(sub(value, v128.load(highest))));
  }
  const half = splat(<f32>(count >> 1));
  const above = add(half, ones),
    below = add(half, zeros);
  // At low SNR the two sums differ by less than their rounding, and the logarithm's first term keeps the difference.
  const small = f32x4.div(mul(sub(ones, zeros), splat(2 * Mathf.LOG2E)), add(above, below));
  return add(lead, v128.bitselect(small, log2(f32x4.div(above, below)), f32x4.lt(f32x4.abs(small), splat(0.01))));
}

export function demap(
  llr: usize,
  zRe: usize,
  zIm: usize,
  variances: usize,
  rows: i32,
  length: i32,
  power: f32,
  exact: i32,
  pointsRe: usize,
  pointsIm: usize,
  count: i32,
  axes: i32,
): void {
  useAlphabet(vectorAt(pointsRe, pointsIm), count, axes);
  const samples = rows * length,
    width = ctz(count),
    stride = bytes(width * axes);
  const precisions = takeFloats(samples);
  for (let row = 0; row < rows; row++) fill(precisions + bytes(row * length), power / abs(get(variances, row)), length);
  const unit = splat(1 / Mathf.sqrt(power));
  for (let n = 0; n < samples; n += 4, llr += 4 * stride) {
    const x = mul(unit, v128.load(zRe + bytes(n))),
      y = mul(unit, v128.load(zIm + bytes(n)));
    for (let axis = 0; axis < axes; axis++) {
      score(axis ? y : x, axes === 2 ? zero() : y, v128.load(precisions + bytes(n)));
      for (let bit = 0; bit < width; bit++) {
        const ratio = mul(ratioOf(count >> (bit + 1), count, exact !== 0), splat(Mathf.LN2));
        const at = llr + bytes(bit * axes + axis);
        v128.store32_lane(at, ratio, 0);
        if (n + 1 < samples) v128.store32_lane(at + stride, ratio, 1);
        if (n + 2 < samples) v128.store32_lane(at + 2 * stride, ratio, 2);
        if (n + 3 < samples) v128.store32_lane(at + 3 * stride, ratio, 3);
      }
    }
  }
}
