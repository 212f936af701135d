// Short names for four-lane float arithmetic. Pointers and strides are in bytes.

/* inline */ export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}
/* inline */ export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}
/* inline */ export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}
/* inline */ export function splat(value: f32): v128 {
  return f32x4.splat(value);
}
/* inline */ export function zero(): v128 {
  return f32x4.splat(0);
}
/* inline */ export function squared(re: v128, im: v128): v128 {
  return add(mul(re, re), mul(im, im));
}

const slot = memory.data(16, 16);

/** V8 moves a value that only a loop uses into that loop, to be computed at every turn. It leaves a load where it is. */
/* inline */ export function hoisted(lanes: v128): v128 {
  v128.store(slot, lanes);
  return v128.load(slot);
}

/** The bytes of `count` floats. */
/* inline */ export function bytes(count: i32): usize {
  return (<usize>count) << 2;
}
/* inline */ export function padded(count: i32): i32 {
  return (count + 3) & ~3;
}

/* inline */ export function sum(lanes: v128): f32 {
  const pairs = add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

const masks = memory.data<i32>([-1, -1, -1, -1, 0, 0, 0, 0], 16);

/** All ones in the first `count` lanes, for a count from 0 up. */
/* inline */ export function firstLanes(count: i32): v128 {
  return v128.load(masks + 16 - bytes(min(count, 4)));
}

/** Stores the first `count` lanes, at least one, so that the end of a row leaves the next row alone. */
/* inline */ export function storeLanes(at: usize, lanes: v128, count: i32): void {
  if (count >= 4) {
    v128.store(at, lanes);
  } else if (count === 1) {
    v128.store32_lane(at, lanes, 0);
  } else {
    v128.store64_lane(at, lanes, 0);
    if (count === 3) v128.store32_lane(at + 8, lanes, 2);
  }
}

/** Lane j of the result is lane `lane` of the j-th argument: one row of a 4×4 transpose. */
/* inline */ export function lane0(a: v128, b: v128, c: v128, d: v128): v128 {
  return lowHalves(zipLow(a, b), zipLow(c, d));
}
/* inline */ export function lane1(a: v128, b: v128, c: v128, d: v128): v128 {
  return highHalves(zipLow(a, b), zipLow(c, d));
}
/* inline */ export function lane2(a: v128, b: v128, c: v128, d: v128): v128 {
  return lowHalves(zipHigh(a, b), zipHigh(c, d));
}
/* inline */ export function lane3(a: v128, b: v128, c: v128, d: v128): v128 {
  return highHalves(zipHigh(a, b), zipHigh(c, d));
}

/* inline */ function zipLow(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 0, 4, 1, 5);
}
/* inline */ function zipHigh(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 2, 6, 3, 7);
}
/* inline */ function lowHalves(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 0, 1, 4, 5);
}
/* inline */ function highHalves(a: v128, b: v128): v128 {
  return f32x4.shuffle(a, b, 2, 3, 6, 7);
}

/** The sums of four vectors, one in each lane. */
/* inline */ export function sums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = add(zipLow(a, b), zipHigh(a, b));
  const cd = add(zipLow(c, d), zipHigh(c, d));
  return add(lowHalves(ab, cd), highHalves(ab, cd));
}
