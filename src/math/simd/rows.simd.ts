// Passes over one carrier's rows × columns matrix. They may write up to three floats past its end.
import { add, bytes, firstLanes, mul, squared, sum, zero } from './lanes.simd';

/** ‖a‖² over `count` samples. */
export function energy(re: usize, im: usize, count: i32): f32 {
  let total = zero();
  const whole = bytes(count & ~3);
  for (let i: usize = 0; i < whole; i += 16) total = add(total, squared(v128.load(re + i), v128.load(im + i)));
  return sum(add(total, v128.and(squared(v128.load(re + whole), v128.load(im + whole)), firstLanes(count & 3))));
}

export function energyOfRows(out: usize, re: usize, im: usize, rows: i32, columns: i32): void {
  if (columns === 1) {
    for (let i: usize = 0; i < bytes(rows); i += 16) v128.store(out + i, squared(v128.load(re + i), v128.load(im + i)));
    return;
  }
  for (let row = 0; row < rows; row++) {
    const start = bytes(row * columns);
    store<f32>(out + bytes(row), energy(re + start, im + start, columns));
  }
}

export function energyOfColumns(out: usize, re: usize, im: usize, rows: i32, columns: i32): void {
  const stride = bytes(columns);
  const end = stride * <usize>rows;
  let column: usize = 0;
  // Sixteen columns are a whole cache line.
  for (; column + 48 < stride; column += 64) {
    let a = zero(),
      b = zero(),
      c = zero(),
      d = zero();
    for (let p = re + column, q = im + column; p < re + end; p += stride, q += stride) {
      a = add(a, squared(v128.load(p), v128.load(q)));
      b = add(b, squared(v128.load(p, 16), v128.load(q, 16)));
      c = add(c, squared(v128.load(p, 32), v128.load(q, 32)));
      d = add(d, squared(v128.load(p, 48), v128.load(q, 48)));
    }
    v128.store(out + column, a);
    v128.store(out + column, b, 16);
    v128.store(out + column, c, 32);
    v128.store(out + column, d, 48);
  }
  for (; column < stride; column += 32) {
    let left = zero(),
      right = zero();
    for (let i = column; i < end; i += stride) {
      left = add(left, squared(v128.load(re + i), v128.load(im + i)));
      right = add(right, squared(v128.load(re + i, 16), v128.load(im + i, 16)));
    }
    v128.store(out + column, left);
    if (column + 16 < stride) v128.store(out + column, right, 16);
  }
}

/** One plane, each row times its factor. Not in place. */
export function scalePlane(out: usize, plane: usize, factors: usize, rows: i32, columns: i32): void {
  if (columns === 1) {
    for (let i: usize = 0; i < bytes(rows); i += 16)
      v128.store(out + i, mul(v128.load(plane + i), v128.load(factors + i)));
    return;
  }
  for (let row = 0; row < rows; row++) {
    const factor = v128.load32_splat(factors + bytes(row));
    const end = bytes((row + 1) * columns);
    for (let i = bytes(row * columns); i < end; i += 16) v128.store(out + i, mul(v128.load(plane + i), factor));
  }
}

/** out = a + factor·b over `count` floats; `out` may be either. */
export function addScaled(out: usize, a: usize, b: usize, factor: f32, count: i32): void {
  const lanes = f32x4.splat(factor);
  for (let i: usize = 0; i < bytes(count); i += 16)
    v128.store(out + i, add(v128.load(a + i), mul(lanes, v128.load(b + i))));
}

/** `memory.copy` and `memory.fill` call out of WebAssembly, which costs more than a small matrix does. */
export function copy(out: usize, from: usize, count: i32): void {
  for (let i: usize = 0; i < bytes(count); i += 16) v128.store(out + i, v128.load(from + i));
}

export function fill(out: usize, value: f32, count: i32): void {
  const lanes = f32x4.splat(value);
  const end = out + bytes(count);
  for (; out + 64 <= end; out += 64) {
    v128.store(out, lanes);
    v128.store(out, lanes, 16);
    v128.store(out, lanes, 32);
    v128.store(out, lanes, 48);
  }
  for (; out < end; out += 16) v128.store(out, lanes);
}
