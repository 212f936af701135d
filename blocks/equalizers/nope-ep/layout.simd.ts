// layout.ts explains the constants.
import { bytes } from 'rxsdr/simd/lanes';
import { take } from 'rxsdr/simd/scratch';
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

/** Four Gaussians take this many bytes: their means' real parts, the imaginary parts, and the variances. */
export const FOUR: usize = 48;

/** Where the Gaussian of this index lies among them. */
/* inline */ export function placeOf(index: i32): usize {
  return FOUR * <usize>(index >> 2) + bytes(index & 3);
}
/* inline */ export function meanRe(four: usize): v128 {
  return v128.load(four);
}
/* inline */ export function meanIm(four: usize): v128 {
  return v128.load(four, 16);
}
/* inline */ export function varianceAt(four: usize): v128 {
  return v128.load(four, 32);
}
/* inline */ export function putGaussians(four: usize, x: v128, y: v128, variance: v128): void {
  v128.store(four, x);
  v128.store(four, y, 16);
  v128.store(four, variance, 32);
}
/* inline */ export function takeGaussians(count: i32): usize {
  return take(placeOf(count));
}
/** Gives them the mean 0. */
export function resetGaussians(four: usize, count: i32, variance: f32): void {
  for (const end = four + placeOf(count); four < end; four += FOUR)
    putGaussians(four, f32x4.splat(0), f32x4.splat(0), f32x4.splat(variance));
}
