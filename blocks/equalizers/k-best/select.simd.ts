import { bytes, splat } from 'rxsdr/simd/lanes';

/** The cost of a lane that holds no path. */
export const absent: f32 = 1e30;

export function leastOf(costs: usize, size: i32): f32 {
  let least = splat(absent);
  for (let at = costs; at < costs + bytes(size); at += 16) least = f32x4.pmin(least, v128.load(at));
  least = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
  return min(f32x4.extract_lane(least, 0), f32x4.extract_lane(least, 1));
}

function countBelow(costs: usize, size: i32, limit: f32): i32 {
  let found = i32x4.splat(0);
  for (let at = costs; at < costs + bytes(size); at += 16)
    found = i32x4.sub(found, f32x4.lt(v128.load(at), splat(limit)));
  found = i32x4.add(found, i32x4.shuffle(found, found, 2, 3, 0, 1));
  return i32x4.extract_lane(found, 0) + i32x4.extract_lane(found, 1);
}

/** Appends the places of the costs from `low` up to `high` to a list of `filled`, until it has `wanted`. */
function collect(places: usize, filled: i32, wanted: i32, costs: usize, size: i32, low: f32, high: f32): i32 {
  for (let i = 0; i < size && filled < wanted; i += 4) {
    const lanes = v128.load(costs + bytes(i));
    let hits = i32x4.bitmask(v128.and(f32x4.ge(lanes, splat(low)), f32x4.lt(lanes, splat(high))));
    for (; hits && filled < wanted; hits &= hits - 1) store<i32>(places + bytes(filled++), i + ctz(hits));
  }
  return filled;
}

/** Lists the places of the `wanted` least costs. A threshold is bisected, since counting has no branch and sorting many. */
export function selectLeast(places: usize, wanted: i32, costs: usize, size: i32): void {
  let low = leastOf(costs, size),
    high = absent;
  for (let reach: f32 = 4; ; reach *= 4) {
    const limit = high === absent ? min(low + max(reach, abs(low) * 1e-6), absent / 2) : (low + high) / 2;
    if (!(limit > low && limit < high)) break;
    const below = countBelow(costs, size, limit);
    if (below <= wanted) low = limit;
    else high = limit;
    if (below === wanted) break;
  }
  const sure = collect(places, 0, wanted, costs, size, -Infinity, low);
  collect(places, sure, wanted, costs, size, low, high);
}
