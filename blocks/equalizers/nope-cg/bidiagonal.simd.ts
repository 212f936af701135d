// bidiagonal.plain.ts explains the steps. Here each lane tries one λ.
import { exp2, log2, one } from 'rxsdr/simd/elementary';
import { add, mul, splat, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { get, im, re, set, takeFloats, takeVector, Vector } from 'rxsdr/simd/vectors';
import { antennas, length, users } from './carrier.simd';

export let alphas: usize = 0;
export let betas: usize = 0;
export let pivots: usize = 0;
/** U×T: Pᴴy, until `solveBidiagonal` turns it into Vᴴx. */
export let coefficients: Vector = 0;
/** For each column of y, the real and the imaginary lanes of the next unknown's prediction. */
let predictions: usize = 0;

export function prepareBidiagonal(): void {
  alphas = takeFloats(users);
  betas = takeFloats(users);
  pivots = takeFloats(users);
  coefficients = takeVector(users * length);
  predictions = takeFloats(8 * length);
}

/** Returns the least cost if `solving`, and otherwise −log₂ of the likelihood. */
/* inline */ function eliminate(ridge: v128, outside: f32, solving: bool): v128 {
  fill(predictions, 0, 8 * length);
  const inverseRidge = f32x4.div(one(), ridge);
  let precision = ridge,
    cost = splat(outside + 1e-30),
    volume = zero();
  for (let step = 0, i = 0; step < users; step++) {
    const alpha = splat(get(alphas, step)),
      beta = splat(get(betas, step));
    const pivot = add(mul(alpha, alpha), precision);
    const share = f32x4.div(precision, pivot);
    precision = add(ridge, mul(mul(beta, beta), share));
    const weight = f32x4.div(share, precision);
    const carry = mul(beta, weight);
    let surprise = zero();
    for (let time = 0, at = predictions; time < length; time++, i++, at += 32) {
      const x = sub(splat(get(re(coefficients), i)), mul(alpha, v128.load(at)));
      const y = sub(splat(get(im(coefficients), i)), mul(alpha, v128.load(at, 16)));
      if (solving) {
        const gain = f32x4.extract_lane(f32x4.div(alpha, pivot), 0);
        set(re(coefficients), i, load<f32>(at) + gain * f32x4.extract_lane(x, 0));
        set(im(coefficients), i, load<f32>(at, 16) + gain * f32x4.extract_lane(y, 0));
      }
      surprise = add(surprise, squared(x, y));
      v128.store(at, mul(carry, x));
      v128.store(at, mul(carry, y), 16);
    }
    cost = add(cost, mul(mul(weight, ridge), surprise));
    if (solving) set(pivots, step, f32x4.extract_lane(pivot, 0));
    else volume = add(volume, log2(mul(pivot, inverseRidge)));
  }
  return solving ? cost : mul(splat(<f32>length), add(volume, mul(splat(<f32>antennas), log2(cost))));
}

/* inline */ function ridgeAt(octaves: v128): v128 {
  return mul(exp2(sub(octaves, splat(16))), splat(65536));
}

function implausibility(octaves: v128, outside: f32): v128 {
  const ridge = ridgeAt(octaves);
  const prior = sub(mul(splat(2), log2(add(one(), ridge))), mul(splat(0.25), octaves));
  return add(eliminate(ridge, outside, false), prior);
}

export function likeliestRidge(outside: f32): f32 {
  const offsets = f32x4(-3.5, -2.5, -1.5, -0.5);
  let centre: f32 = -17;
  for (let spacing: f32 = 6; ; spacing /= 4) {
    const below = implausibility(add(splat(centre), mul(splat(spacing), offsets)), outside);
    const above = implausibility(sub(splat(centre), mul(splat(spacing), offsets)), outside);
    let least = f32x4.pmin(below, above);
    least = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
    least = f32x4.pmin(least, f32x4.shuffle(least, least, 1, 0, 3, 2));
    const low = exp2(f32x4.pmax(sub(least, below), splat(-60))),
      high = exp2(f32x4.pmax(sub(least, above), splat(-60)));
    const total = sum(add(low, high));
    const mean = sum(mul(sub(low, high), offsets)) / total;
    const spread = sum(mul(add(low, high), mul(offsets, offsets))) / total - mean * mean;
    centre += spacing * mean;
    if (spread > 0.25 || spacing < 0.1) break;
  }
  return f32x4.extract_lane(ridgeAt(splat(centre)), 0);
}

export function solveBidiagonal(ridge: f32, outside: f32): f32 {
  const cost = f32x4.extract_lane(eliminate(splat(ridge), outside, true), 0);
  const real = re(coefficients),
    imaginary = im(coefficients);
  for (let step = users - 2; step >= 0; step--) {
    const lean = (get(alphas, step) * get(betas, step)) / get(pivots, step);
    for (let i = step * length; i < (step + 1) * length; i++) {
      set(real, i, get(real, i) - lean * get(real, i + length));
      set(imaginary, i, get(imaginary, i) - lean * get(imaginary, i + length));
    }
  }
  return cost;
}
