// The posterior on one axis of square QAM. Between evenly spaced levels, the weights fall away from the nearest one by
// ratios that themselves fall by one factor, so two exponentials serve any number of levels.
import { exp2, one } from './elementary.simd';
import { add, bytes, mul, sub, zero } from './lanes.simd';

// The distance between levels and its inverse; the last level's place and half of it; the least weight and its log₂; ½.
const table = memory.data<f32>([0, 0, 0, 0, 1e-18, -59, 0.5], 16);
let count = 0;

/* inline */ function entry(index: usize): v128 {
  return v128.load32_splat(table + 4 * index);
}

/** Returns whether the levels, in any order, are evenly spaced about 0. */
export function useEvenLevels(levels: usize, size: i32): bool {
  let outermost: f32 = 0,
    taken: u32 = 0;
  for (let i = 0; i < size; i++) outermost = max(outermost, load<f32>(levels + bytes(i)));
  const middle = <f32>(size - 1) / 2,
    distance = outermost / middle;
  for (let i = 0; i < size; i++) {
    const place = load<f32>(levels + bytes(i)) / distance + middle;
    if (place > -0.5 && abs(place - nearest(place)) < 1e-5) taken |= 1 << (<u32>nearest(place));
  }
  count = size;
  v128.store(table, f32x4(distance, 1 / distance, middle + middle, middle));
  return size > 1 && popcnt(taken) === <u32>size;
}

/** By how many bits a level at the distance of a neighbour is less likely, for `slope` = precision·log₂e. */
/* inline */ export function steepnessOf(slope: v128): v128 {
  return mul(slope, mul(entry(0), entry(0)));
}

/* inline */ function weightOf(bits: v128): v128 {
  return exp2(f32x4.pmin(f32x4.pmax(bits, entry(5)), zero()));
}

/** Keeps a product clear of the slow subnormal numbers. */
/* inline */ function product(a: v128, b: v128): v128 {
  const both = mul(a, b);
  return v128.and(both, f32x4.gt(both, entry(4)));
}

/** The factor by which each ratio is below the last. */
/* inline */ export function fallOf(steepness: v128): v128 {
  return weightOf(f32x4.neg(add(steepness, steepness)));
}

/** Stores the mean, and returns the variance. Unless `goesFar`, only the nearest level's two neighbours count. */
/* inline */ export function evenMoments(mean: usize, value: v128, steepness: v128, goesFar: bool, fall: v128): v128 {
  const place = add(mul(value, entry(1)), entry(3));
  const below = f32x4.pmin(f32x4.pmax(f32x4.nearest(place), zero()), entry(2)),
    above = sub(entry(2), below);
  const centred = sub(below, entry(3)),
    level = mul(centred, entry(0)),
    perValue = mul(add(steepness, steepness), entry(1));
  // From the midpoints, so that a value of 0 lies exactly between two levels.
  let upRatio = weightOf(mul(perValue, sub(value, mul(add(centred, entry(6)), entry(0))))),
    downRatio = weightOf(mul(perValue, sub(mul(sub(centred, entry(6)), entry(0)), value)));
  let up = v128.and(upRatio, f32x4.gt(above, zero())),
    down = v128.and(downRatio, f32x4.gt(below, zero()));
  let second = add(up, down),
    first = sub(up, down),
    total = add(one(), second);
  for (let left = goesFar ? count - 2 : 0, steps = one(); left > 0; left--) {
    upRatio = product(upRatio, fall);
    downRatio = product(downRatio, fall);
    up = v128.and(product(up, upRatio), f32x4.gt(above, steps));
    down = v128.and(product(down, downRatio), f32x4.gt(below, steps));
    steps = add(steps, one());
    total = add(total, add(up, down));
    first = add(first, mul(steps, sub(up, down)));
    second = add(second, mul(mul(steps, steps), add(up, down)));
  }
  const unit = f32x4.div(entry(0), total),
    centre = add(mul(first, unit), level),
    shift = sub(centre, level);
  v128.store(mean, centre);
  return sub(mul(mul(second, unit), entry(0)), mul(shift, shift));
}
