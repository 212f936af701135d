import { cosineOf, sineOf } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, squared, storeLanes, sub, sum, sums, zero } from 'rxsdr/simd/lanes';
import { storeTurned } from 'rxsdr/simd/phasors';
import { take } from 'rxsdr/simd/scratch';

/** The bytes of a block of 16 samples, and of a window of 64. */
const BLOCK: usize = 64;
const WINDOW: usize = 256;

/* inline */ function meanOf(block: usize): v128 {
  const lanes = add(add(v128.load(block), v128.load(block, 16)), add(v128.load(block, 32), v128.load(block, 48)));
  return splat(sum(lanes) * 0.0625);
}

export function repetitions(out: usize, re: usize, im: usize, antennas: i32, blocks: i32): void {
  memory.fill(out, 0, bytes(3 * blocks));
  for (let antenna = 0; antenna < antennas; antenna++) {
    let at = antenna * (blocks + 1) * BLOCK;
    let earlierRe = meanOf(re + at),
      earlierIm = meanOf(im + at);
    for (let to = out; to < out + bytes(3 * blocks); to += 12) {
      const meanRe = meanOf(re + at + BLOCK),
        meanIm = meanOf(im + at + BLOCK);
      let energy = zero(),
        real = zero(),
        imaginary = zero();
      for (const end = at + BLOCK; at < end; at += 16) {
        const a = sub(v128.load(re + at), earlierRe),
          b = sub(v128.load(im + at), earlierIm);
        const c = sub(v128.load(re + at, BLOCK), meanRe),
          d = sub(v128.load(im + at, BLOCK), meanIm);
        energy = add(energy, squared(c, d));
        real = add(real, add(mul(c, a), mul(d, b)));
        imaginary = add(imaginary, sub(mul(d, a), mul(c, b)));
      }
      const totals = sums(energy, real, imaginary, zero());
      storeLanes(to, antenna ? add(v128.load(to), totals) : totals, 3);
      earlierRe = meanRe;
      earlierIm = meanIm;
    }
  }
}

export function matchTraining(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  symbolRe: usize,
  symbolIm: usize,
  antennas: i32,
  lags: i32,
): void {
  for (let antenna = 0; antenna < antennas; antenna++, re += WINDOW, im += WINDOW) {
    for (let n = 0; n < lags; n += 8, re += 32, im += 32, outRe += 32, outIm += 32) {
      let re0 = zero(),
        im0 = zero(),
        re1 = zero(),
        im1 = zero();
      for (let m: usize = 0; m < WINDOW; m += 4) {
        const u = v128.load32_splat(symbolRe + m),
          v = v128.load32_splat(symbolIm + m);
        const x0 = v128.load(re + m),
          y0 = v128.load(im + m),
          x1 = v128.load(re + m, 16),
          y1 = v128.load(im + m, 16);
        re0 = add(re0, add(mul(x0, u), mul(y0, v)));
        im0 = add(im0, sub(mul(y0, u), mul(x0, v)));
        re1 = add(re1, add(mul(x1, u), mul(y1, v)));
        im1 = add(im1, sub(mul(y1, u), mul(x1, v)));
      }
      v128.store(outRe, re0);
      v128.store(outIm, im0);
      v128.store(outRe, re1, 16);
      v128.store(outIm, im1, 16);
    }
  }
}

export function moments(means: usize, re: usize, im: usize, antennas: i32, length: i32, first: i32, count: i32): void {
  const share = splat(1 / <f32>count);
  for (let antenna = 0; antenna < antennas; antenna++, means += 20) {
    let sumI = zero(),
      sumQ = zero(),
      sumII = zero(),
      sumQQ = zero(),
      sumIQ = zero();
    const start = bytes(antenna * length + first);
    for (let at = start; at < start + bytes(count); at += 16) {
      const i = v128.load(re + at),
        q = v128.load(im + at);
      sumI = add(sumI, i);
      sumQ = add(sumQ, q);
      sumII = add(sumII, mul(i, i));
      sumQQ = add(sumQQ, mul(q, q));
      sumIQ = add(sumIQ, mul(i, q));
    }
    v128.store(means, mul(share, sums(sumI, sumQ, sumII, sumQQ)));
    store<f32>(means, sum(mul(share, sumIQ)), 16);
  }
}

export function rectify(re: usize, im: usize, faults: usize, antennas: i32, length: i32): void {
  for (let antenna = 0; antenna < antennas; antenna++, faults += 16) {
    const dcRe = v128.load32_splat(faults),
      dcIm = v128.load32_splat(faults, 4),
      imageRe = v128.load32_splat(faults, 8),
      imageIm = v128.load32_splat(faults, 12);
    for (let n = 0, at = bytes(antenna * length); n < length; n += 4, at += 16) {
      const i = sub(v128.load(re + at), dcRe),
        q = sub(v128.load(im + at), dcIm);
      storeLanes(re + at, sub(i, add(mul(imageRe, i), mul(imageIm, q))), length - n);
      storeLanes(im + at, sub(q, sub(mul(imageIm, i), mul(imageRe, q))), length - n);
    }
  }
}

export function cutWindows(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  starts: usize,
  antennas: i32,
  length: i32,
  symbols: i32,
): void {
  for (let antenna = 0; antenna < antennas; antenna++) {
    for (let t = 0; t < symbols; t++, outRe += WINDOW, outIm += WINDOW) {
      const from = bytes(antenna * length + load<i32>(starts + bytes(t)));
      for (let n: usize = 0; n < WINDOW; n += 16) {
        v128.store(outRe + n, v128.load(re + from + n));
        v128.store(outIm + n, v128.load(im + from + n));
      }
    }
  }
}

/** One bin of up to four windows in a row. */
/* inline */ function binOf(at: usize, windows: i32): v128 {
  let lanes = v128.load32_zero(at);
  if (windows > 1) lanes = v128.load32_lane(at + WINDOW, lanes, 1);
  if (windows > 2) lanes = v128.load32_lane(at + 2 * WINDOW, lanes, 2);
  if (windows > 3) lanes = v128.load32_lane(at + 3 * WINDOW, lanes, 3);
  return lanes;
}

export function pickCarriers(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  carriers: usize,
  gains: usize,
  turns: usize,
  slopes: usize,
  count: i32,
  antennas: i32,
  symbols: i32,
): void {
  // The last symbols go first: what their vectors write past a row's end is then overwritten.
  for (let t = (symbols - 1) & ~3; t >= 0; t -= 4) {
    const left = symbols - t,
      there = i32x4.gt_s(i32x4.splat(left), i32x4(0, 1, 2, 3));
    const turn = v128.and(there, v128.load(turns + bytes(t))),
      slope = v128.and(there, v128.load(slopes + bytes(t)));
    for (let k = 0; k < count; k++) {
      const carrier = load<i32>(carriers + bytes(k));
      const cycles = add(turn, mul(slope, splat(<f32>carrier)));
      const wrapped = sub(cycles, f32x4.nearest(cycles));
      const cosine = cosineOf(wrapped),
        sine = sineOf(wrapped);
      for (let antenna = 0; antenna < antennas; antenna++) {
        const from = (antenna * symbols + t) * WINDOW + bytes(carrier & 63),
          to = bytes((k * antennas + antenna) * symbols + t);
        const gain = v128.load32_splat(gains + bytes(antenna));
        storeTurned(
          outRe + to,
          outIm + to,
          mul(gain, binOf(re + from, left)),
          mul(gain, binOf(im + from, left)),
          cosine,
          sine,
        );
      }
    }
  }
}

export function keepStrongTerms(re: usize, im: usize, basis: usize, size: i32, variance: f32): void {
  const row = bytes(size),
    terms = take(2 * row);
  let kept = 1,
    gain: f64 = 0,
    bestGain: f64 = -Infinity;
  for (let term = 0; term < size; term++) {
    let x = zero(),
      y = zero();
    for (let k: usize = 0; k < row; k += 16) {
      const values = v128.load(basis + term * row + k);
      x = add(x, mul(values, v128.load(re + k)));
      y = add(y, mul(values, v128.load(im + k)));
    }
    const both = sums(x, y, x, y);
    v128.store64_lane(terms + 8 * term, both, 0);
    gain += 0.5 * sum(mul(both, both)) - 2 * variance;
    if (gain > bestGain) kept = term + 1;
    bestGain = max(gain, bestGain);
  }
  for (let k: usize = 0; k < row; k += 16) {
    let x = zero(),
      y = zero();
    for (let term = 0; term < kept; term++) {
      const values = v128.load(basis + term * row + k);
      x = add(x, mul(values, v128.load32_splat(terms + 8 * term)));
      y = add(y, mul(values, v128.load32_splat(terms + 8 * term, 4)));
    }
    v128.store(re + k, x);
    v128.store(im + k, y);
  }
}
