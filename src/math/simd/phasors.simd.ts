import { cosineOf, sineOf } from './elementary.simd';
import { add, bytes, mul, sub } from './lanes.simd';

/** Stores x·(cosine + j·sine). */
/* inline */ export function storeTurned(outRe: usize, outIm: usize, x: v128, y: v128, cosine: v128, sine: v128): void {
  v128.store(outRe, sub(mul(x, cosine), mul(y, sine)));
  v128.store(outIm, add(mul(x, sine), mul(y, cosine)));
}

/* inline */ export function wrapped(cycles: f64): f32 {
  return <f32>(cycles - nearest(cycles));
}

export function phasorsOf(cosines: usize, sines: usize, angles: usize, count: i32): void {
  for (let i: usize = 0; i < bytes(count); i += 16) {
    const cycles = v128.load(angles + i);
    v128.store(cosines + i, cosineOf(cycles));
    v128.store(sines + i, sineOf(cycles));
  }
}
