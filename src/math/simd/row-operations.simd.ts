// The steps of the decompositions. Each writes its `count` samples and no more, so it is safe inside a matrix.
import { add, bytes, mul, splat, storeLanes, sub } from './lanes.simd';
import { clear, energyOf, get, im, re, set, skip, Vector } from './vectors.simd';

/** row += (x + jy)·other. */
/* inline */ export function addMultiple(row: Vector, x: f32, y: f32, other: Vector, count: i32): void {
  const a = splat(x),
    b = splat(y);
  for (let i = 0; i < count; i += 4) {
    const at = bytes(i),
      p = v128.load(re(other) + at),
      q = v128.load(im(other) + at);
    storeLanes(re(row) + at, add(v128.load(re(row) + at), sub(mul(a, p), mul(b, q))), count - i);
    storeLanes(im(row) + at, add(v128.load(im(row) + at), add(mul(a, q), mul(b, p))), count - i);
  }
}

/** out = (x + jy)·row; `out` may be `row`. */
export function setMultiple(out: Vector, x: f32, y: f32, row: Vector, count: i32): void {
  const a = splat(x),
    b = splat(y);
  for (let i = 0; i < count; i += 4) {
    const at = bytes(i),
      p = v128.load(re(row) + at),
      q = v128.load(im(row) + at);
    storeLanes(re(out) + at, sub(mul(a, p), mul(b, q)), count - i);
    storeLanes(im(out) + at, add(mul(a, q), mul(b, p)), count - i);
  }
}

/** (a, b) becomes (cos·a − sin·b, sin·a + cos·b). */
export function rotateRows(a: Vector, b: Vector, cos: f32, sin: f32, count: i32): void {
  rotatePlanes(re(a), re(b), splat(cos), splat(sin), count);
  rotatePlanes(im(a), im(b), splat(cos), splat(sin), count);
}

/* inline */ function rotatePlanes(a: usize, b: usize, cos: v128, sin: v128, count: i32): void {
  for (let i = 0; i < count; i += 4) {
    const p = v128.load(a + bytes(i)),
      q = v128.load(b + bytes(i));
    storeLanes(a + bytes(i), sub(mul(cos, p), mul(sin, q)), count - i);
    storeLanes(b + bytes(i), add(mul(sin, p), mul(cos, q)), count - i);
  }
}

/* inline */ export function magnitude(v: Vector, index: i32): f64 {
  const x = <f64>get(re(v), index),
    y = <f64>get(im(v), index);
  return Math.sqrt(x * x + y * y);
}

/** Copies `a` at a size whose squares float32 can hold, and returns what it was divided by. */
export function normalize(out: Vector, a: Vector, count: i32): f32 {
  let largest: f32 = 1e-30;
  for (let i = 0; i < count; i++) largest = max(largest, max(abs(get(re(a), i)), abs(get(im(a), i))));
  setMultiple(out, 1 / largest, 0, a, count);
  return largest;
}

export function setIdentity(a: Vector, size: i32): void {
  for (let i = 0; i < size * size; i++) {
    set(re(a), i, 0);
    set(im(a), i, 0);
  }
  for (let i = 0; i < size; i++) set(re(a), i * size + i, 1);
}

/** Turns the row x into the w for which x·(I − wᴴw) = ‖x‖·phase·e₁. Stores the phase, and returns ‖x‖. */
export function makeReflector(x: Vector, phase: Vector, count: i32): f32 {
  const norm = Mathf.sqrt(energyOf(x, count)),
    first = <f32>magnitude(x, 0);
  const cos: f32 = first > 1e-30 ? get(re(x), 0) / first : 1,
    sin: f32 = first > 1e-30 ? get(im(x), 0) / first : 0;
  set(re(phase), 0, -cos);
  set(im(phase), 0, -sin);
  set(re(x), 0, cos * (first + norm));
  set(im(x), 0, sin * (first + norm));
  const usable = norm > 1e-15;
  setMultiple(x, usable ? 1 / Mathf.sqrt(norm * (norm + first)) : 0, 0, x, count);
  return usable ? norm : 0;
}

/** out = w·A, for the rows × columns block A whose rows lie `stride` apart. It may overrun `out`. */
export function combineRows(out: Vector, w: Vector, a: Vector, stride: i32, rows: i32, columns: i32): void {
  clear(out, columns);
  for (let i = 0; i < rows; i++) addMultiple(out, get(re(w), i), get(im(w), i), skip(a, i * stride), columns);
}

/** A −= wᴴ·s. */
export function subtractOuter(a: Vector, stride: i32, w: Vector, s: Vector, rows: i32, columns: i32): void {
  for (let i = 0; i < rows; i++) addMultiple(skip(a, i * stride), -get(re(w), i), get(im(w), i), s, columns);
}

/** A becomes (I − wᴴw)·A. `spare` has room for a row. */
export function reflect(a: Vector, stride: i32, w: Vector, spare: Vector, rows: i32, columns: i32): void {
  combineRows(spare, w, a, stride, rows, columns);
  subtractOuter(a, stride, w, spare, rows, columns);
}
