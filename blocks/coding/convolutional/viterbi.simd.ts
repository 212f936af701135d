// The 64 path metrics stay in eight vectors of 16-bit lanes. States i and i + 32 lead to 2i and 2i + 1, and the four
// branches of that butterfly have one metric, up to its sign.
import { bytes, hoisted, mul, splat } from 'rxsdr/simd/lanes';
import { take } from 'rxsdr/simd/scratch';

/** The two outputs, as ±1, on the branch from state i to 2i for i < 16, by i mod 8. From 16 on the first is inverted. */
const signs = memory.data<i16>([-1, -1, 1, 1, 1, 1, -1, -1, -1, 1, 1, -1, 1, -1, -1, 1], 16);

// Any state reaches any other in six steps, so metrics lie within 24·511 of each other. Between two normalizations they
// move by 32·511 at most, and the sum fits 16 bits.
const MOST_SOFT: f32 = 511;
const UNREACHED: i16 = -13000;
const NORMALIZE_EVERY: i32 = 16;

/** Adding this leaves a small whole number in a float's lowest bits. */
const ROUNDER: f32 = 12582912;

/* inline */ function softened(x: v128, most: v128, rounder: v128): v128 {
  const size = v128.and(f32x4.pmin(most, f32x4.ceil(f32x4.abs(x))), f32x4.eq(x, x));
  const negative = i32x4.shr_s(x, 31);
  return i32x4.sub(v128.xor(i32x4.sub(f32x4.add(size, rounder), rounder), negative), negative);
}

export function soften(soft: usize, llr: usize, scale: f32, count: i32): void {
  const factor = splat(scale),
    most = hoisted(splat(MOST_SOFT)),
    rounder = hoisted(splat(ROUNDER));
  for (let i: usize = 0; i < bytes(count); i += 32) {
    const low = softened(mul(factor, v128.load(llr + i)), most, rounder);
    const high = softened(mul(factor, v128.load(llr + i, 16)), most, rounder);
    v128.store(soft + (i >> 1), i16x8.narrow_i32x4_s(low, high));
  }
}

export function gather(pairs: usize, soft: usize, places: usize, period: i32, advance: i32, periods: i32): void {
  const stride = (<usize>period) << 1,
    hop = (<usize>advance) << 1;
  memory.fill(pairs, 0, stride * periods);
  // In runs of periods that stay in the cache.
  for (let first = 0; first < periods; first += 32) {
    const start = pairs + first * stride,
      end = pairs + min(first + 32, periods) * stride;
    for (let j = 0; j < period; j++) {
      const place = load<i32>(places + bytes(j));
      if (place < 0) continue;
      let from = soft + (place << 1) + first * hop;
      for (let to = start + (j << 1); to < end; to += stride, from += hop) store<i16>(to, load<i16>(from));
    }
  }
}

/** One bit for each of 16 new states, set where it is reached from the upper state: the even ones, and then the odd. */
/* inline */ function choices(evenLow: v128, evenHigh: v128, oddLow: v128, oddHigh: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.gt_s(evenHigh, evenLow), i16x8.gt_s(oddHigh, oddLow)));
}

/* inline */ function evenOf(low: v128, high: v128, branch: v128): v128 {
  return i16x8.max_s(i16x8.add(low, branch), i16x8.sub(high, branch));
}
/* inline */ function oddOf(low: v128, high: v128, branch: v128): v128 {
  return i16x8.max_s(i16x8.sub(low, branch), i16x8.add(high, branch));
}
/* inline */ function choicesOf(low: v128, high: v128, branch: v128): i32 {
  return choices(i16x8.add(low, branch), i16x8.sub(high, branch), i16x8.sub(low, branch), i16x8.add(high, branch));
}
/* inline */ function firstHalf(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 0, 8, 1, 9, 2, 10, 3, 11);
}
/* inline */ function secondHalf(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Writes 64 choices for each step. */
function advance(decisions: usize, pairs: usize, steps: i32): void {
  const rest = i16x8.splat(UNREACHED);
  let m0 = i16x8.replace_lane(rest, 0, 0);
  // prettier-ignore
  let m1 = rest, m2 = rest, m3 = rest, m4 = rest, m5 = rest, m6 = rest, m7 = rest;
  for (let first = 0; first < steps; first += NORMALIZE_EVERY) {
    const end = pairs + bytes(min(NORMALIZE_EVERY, steps - first));
    for (; pairs < end; pairs += 4, decisions += 8) {
      const a = i16x8.mul(v128.load16_splat(pairs), v128.load(signs));
      const b = i16x8.mul(v128.load16_splat(pairs, 2), v128.load(signs, 16));
      const below16 = i16x8.add(b, a),
        from16 = i16x8.sub(b, a);
      const even0 = evenOf(m0, m4, below16),
        odd0 = oddOf(m0, m4, below16);
      store<u16>(decisions, choicesOf(m0, m4, below16));
      const even1 = evenOf(m1, m5, below16),
        odd1 = oddOf(m1, m5, below16);
      store<u16>(decisions, choicesOf(m1, m5, below16), 2);
      const even2 = evenOf(m2, m6, from16),
        odd2 = oddOf(m2, m6, from16);
      store<u16>(decisions, choicesOf(m2, m6, from16), 4);
      const even3 = evenOf(m3, m7, from16),
        odd3 = oddOf(m3, m7, from16);
      store<u16>(decisions, choicesOf(m3, m7, from16), 6);
      m0 = firstHalf(even0, odd0);
      m1 = secondHalf(even0, odd0);
      m2 = firstHalf(even1, odd1);
      m3 = secondHalf(even1, odd1);
      m4 = firstHalf(even2, odd2);
      m5 = secondHalf(even2, odd2);
      m6 = firstHalf(even3, odd3);
      m7 = secondHalf(even3, odd3);
    }
    const base = i16x8.splat(i16x8.extract_lane_s(m0, 0));
    m0 = i16x8.sub(m0, base);
    m1 = i16x8.sub(m1, base);
    m2 = i16x8.sub(m2, base);
    m3 = i16x8.sub(m3, base);
    m4 = i16x8.sub(m4, base);
    m5 = i16x8.sub(m5, base);
    m6 = i16x8.sub(m6, base);
    m7 = i16x8.sub(m7, base);
  }
}

export function bestPath(bits: usize, pairs: usize, steps: i32): void {
  const decisions = take((<usize>steps) << 3);
  advance(decisions, pairs, steps);
  // The state's bits are kept in the order 5 4 0 3 2 1, which is the place of its choice among the 64.
  let place: u32 = 0;
  for (let t = steps - 1; t >= 0; t--) {
    store<u8>(bits + t, (place >> 3) & 1);
    const oldest = (<u32>(load<u64>(decisions + ((<usize>t) << 3)) >> place)) & 1;
    place = ((place >> 1) & 0x13) | ((place >> 2) & 4) | ((place & 1) << 3) | (oldest << 5);
  }
}
