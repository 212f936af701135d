// complete.plain.ts explains the steps.
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, firstLanes, mul, padded, splat, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { energyOfColumns } from 'rxsdr/simd/rows';
import {
  adjointTimes,
  clear,
  conjugate,
  copyStrided,
  energyOf,
  get,
  im,
  mix,
  plus,
  re,
  scale,
  set,
  skip,
  takeFloats,
  takeVector,
  times,
  Vector,
} from 'rxsdr/simd/vectors';
import {
  antennas,
  biases,
  channel,
  channelScale,
  gains,
  length,
  signal,
  solution,
  uncertainties,
  users,
} from './carrier.simd';
import {
  alphas,
  betas,
  coefficients,
  likeliestRidge,
  pivots,
  prepareBidiagonal,
  solveBidiagonal,
} from './bidiagonal.simd';

/** The conjugates of V's columns, as rows. */
let basis: Vector = 0;
/** What P has left of y's columns, as rows of whole vectors. */
let residuals: Vector = 0;
let v: Vector = 0;
let p: Vector = 0;
let product: Vector = 0;
let overlaps: Vector = 0;
let coverage: usize = 0;

export function prepareComplete(): void {
  basis = takeVector(users * users);
  residuals = takeVector(padded(antennas) * length);
  clear(residuals, padded(antennas) * length);
  v = takeVector(users);
  p = takeVector(antennas);
  product = takeVector(max(antennas, users));
  overlaps = takeVector(users);
  coverage = takeFloats(users);
  prepareBidiagonal();
}

/** Removes from v its part in the first `count` columns of V, and returns the energy that is left. */
function orthogonalize(count: i32): f32 {
  times(overlaps, basis, v, count, users, 1);
  adjointTimes(product, basis, overlaps, count, users, 1);
  plus(v, v, -1, product, users);
  return energyOf(v, users);
}

/** Makes v the next column of V, and returns β. */
function extendBasis(count: i32): f32 {
  let before = energyOf(v, users);
  for (let pass = 0; pass < 2; pass++) {
    const after = orthogonalize(count);
    if (after > 0.5 * before && after > 1e-24) {
      scale(v, 1 / Mathf.sqrt(after), v, users);
      return Mathf.sqrt(after);
    }
    before = after;
  }
  energyOfColumns(coverage, re(basis), im(basis), count, users);
  let least = 0;
  for (let user = 1; user < users; user++) if (get(coverage, user) < get(coverage, least)) least = user;
  clear(v, users);
  set(re(v), least, 1);
  orthogonalize(count);
  scale(v, 1 / Mathf.sqrt(orthogonalize(count)), v, users);
  return 0;
}

/** Takes p's part out of each column of y, and keeps its coefficient. */
function deflate(row: Vector): void {
  const pRe = re(p),
    pIm = im(p),
    end = bytes(padded(antennas));
  v128.store(pRe + end - 16, v128.and(v128.load(pRe + end - 16), firstLanes(((antennas - 1) & 3) + 1)));
  v128.store(pIm + end - 16, v128.and(v128.load(pIm + end - 16), firstLanes(((antennas - 1) & 3) + 1)));
  for (let time = 0, yRe = re(residuals), yIm = im(residuals); time < length; time++, yRe += end, yIm += end) {
    let real = zero(),
      imaginary = zero();
    for (let i: usize = 0; i < end; i += 16) {
      const a = v128.load(pRe + i),
        b = v128.load(pIm + i),
        x = v128.load(yRe + i),
        y = v128.load(yIm + i);
      real = add(real, add(mul(a, x), mul(b, y)));
      imaginary = add(imaginary, sub(mul(a, y), mul(b, x)));
    }
    real = splat(sum(real));
    imaginary = splat(sum(imaginary));
    v128.store32_lane(re(row) + bytes(time), real, 0);
    v128.store32_lane(im(row) + bytes(time), imaginary, 0);
    for (let i: usize = 0; i < end; i += 16) {
      const a = v128.load(pRe + i),
        b = v128.load(pIm + i);
      v128.store(yRe + i, sub(v128.load(yRe + i), sub(mul(a, real), mul(b, imaginary))));
      v128.store(yIm + i, sub(v128.load(yIm + i), add(mul(a, imaginary), mul(b, real))));
    }
  }
}

/** Returns the energy of y that lies outside H's range. */
function bidiagonalize(): f32 {
  for (let time = 0; time < length; time++) {
    copyStrided(skip(residuals, time * padded(antennas)), 1, skip(signal, time), length, antennas);
  }
  clear(v, users);
  clear(p, antennas);
  set(re(v), 0, 1);
  let beta: f32 = 0;
  for (let step = 0; step < users; step++) {
    conjugate(skip(basis, step * users), v, users);
    times(product, channel, v, antennas, users, 1);
    mix(p, channelScale, product, -beta, p, antennas);
    const alpha = Mathf.sqrt(energyOf(p, antennas));
    scale(p, alpha > 1e-12 ? 1 / alpha : 0, p, antennas);
    deflate(skip(coefficients, step * length));
    beta = 0;
    if (step + 1 < users) {
      adjointTimes(product, channel, p, antennas, users, 1);
      mix(v, channelScale, product, -alpha, v, users);
      beta = extendBasis(step + 1);
    }
    set(alphas, step, alpha);
    set(betas, step, beta);
  }
  return energyOf(residuals, padded(antennas) * length);
}

export function solveComplete(): void {
  const outside = bidiagonalize();
  const ridge = likeliestRidge(outside);
  const noise = solveBidiagonal(ridge, outside) / <f32>(antennas * length);
  adjointTimes(solution, basis, coefficients, users, users, length);

  for (let user = 0; user < users; user += 4) {
    const at = bytes(user);
    let x = zero(),
      y = zero(),
      lean = zero(),
      diagonal = zero();
    for (let step = 0; step < users; step++) {
      const row = skip(basis, step * users + user);
      x = sub(v128.load(re(row)), mul(lean, x));
      y = sub(v128.load(im(row)), mul(lean, y));
      const inverse: f32 = 1 / get(pivots, step);
      diagonal = add(diagonal, mul(squared(x, y), splat(inverse)));
      lean = splat(get(alphas, step) * get(betas, step) * inverse);
    }
    const gain = v128.load(gains + at);
    const bias = f32x4.pmax(sub(one(), mul(splat(ridge), diagonal)), f32x4.div(gain, splat(ridge + <f32>users)));
    v128.store(biases + at, f32x4.pmin(bias, f32x4.div(gain, add(gain, splat(ridge)))));
    v128.store(uncertainties + at, mul(splat(noise), diagonal));
  }
}
