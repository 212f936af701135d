// layout.ts explains the constants.
import { im, re, Vector } from 'rxsdr/simd/vectors';

export const UNHEARD: f32 = 1e12;
export const LEAST_RIDGE: f32 = 2e-6;

/* inline */ export function real(v: Vector, at: usize): v128 {
  return v128.load(re(v) + at);
}
/* inline */ export function imaginary(v: Vector, at: usize): v128 {
  return v128.load(im(v) + at);
}
/* inline */ export function put(v: Vector, at: usize, x: v128, y: v128): void {
  v128.store(re(v) + at, x);
  v128.store(im(v) + at, y);
}
/* inline */ export function accumulate(at: usize, lanes: v128): void {
  v128.store(at, f32x4.add(v128.load(at), lanes));
}
