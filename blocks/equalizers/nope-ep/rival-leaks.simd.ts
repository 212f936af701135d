// rival-leaks.plain.ts explains the steps. Here each lane is one user.
import { exp2, log2, one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, squared, sub, zero } from 'rxsdr/simd/lanes';
import { get, im, re, skip, Vector } from 'rxsdr/simd/vectors';
import { FOUR, imaginary, meanIm, meanRe, placeOf, putGaussians, real, takeGaussians, varianceAt } from './layout.simd';
import {
  bitsPerSymbol,
  carriers,
  couplingPowers,
  hasWideLeak,
  length,
  waveformCount,
  waveforms,
  width,
} from './problem.simd';
import { decide, decisions, heard, leaks, readSymbols } from './streams.simd';
import { amplitude, blurs, leastBlur } from './symbol-fit.simd';

const DISTANT: f32 = 0.65;

/** One carrier's streams less their decisions, in rows. */
let misses: usize = 0;
/** For each waveform, a stream's part along it. */
let along: usize = 0;

export function prepareRivalLeaks(): void {
  if (waveformCount === 0) return;
  misses = takeGaussians(length * width);
  along = takeGaussians(4 * waveformCount);
}

/** ‖values − V·along‖², for four streams. */
function energyAcross(values: usize, V: Vector): v128 {
  let energy = zero();
  for (let i = 0; i < length * waveformCount; values += placeOf(width)) {
    let x = meanRe(values),
      y = meanIm(values);
    for (let at = along; at < along + FOUR * <usize>waveformCount; at += FOUR, i++) {
      const a = splat(get(re(V), i)),
        b = splat(get(im(V), i));
      x = sub(x, sub(mul(a, meanRe(at)), mul(b, meanIm(at))));
      y = sub(y, add(mul(a, meanIm(at)), mul(b, meanRe(at))));
    }
    energy = add(energy, squared(x, y));
  }
  return energy;
}

/** In bits. It sets `along`, with each part's share of the leak in place of a variance. */
function surprisal(values: usize, V: Vector, powers: usize, noise: v128): v128 {
  let energy = zero(),
    bits = mul(splat(<f32>length), log2(noise));
  for (let r = 0; r < waveformCount; r++) {
    let x = zero(),
      y = zero();
    for (let i = r, at = values; i < length * waveformCount; i += waveformCount, at += placeOf(width)) {
      const a = splat(get(re(V), i)),
        b = splat(get(im(V), i));
      x = add(x, add(mul(a, meanRe(at)), mul(b, meanIm(at))));
      y = add(y, sub(mul(a, meanIm(at)), mul(b, meanRe(at))));
    }
    const power = v128.load(powers + bytes(r * width)),
      both = add(power, noise);
    putGaussians(along + FOUR * <usize>r, x, y, f32x4.div(power, both));
    energy = add(energy, f32x4.div(squared(x, y), both));
    bits = add(bits, log2(f32x4.div(both, noise)));
  }
  return add(bits, mul(splat(Mathf.LOG2E), add(energy, f32x4.div(energyAcross(values, V), noise))));
}

function mixFour(k: i32, user: i32): void {
  const V = skip(waveforms, k * length * waveformCount),
    powers = couplingPowers + bytes(k * waveformCount * width + user);
  const first = placeOf(k * length * width + user),
    end = placeOf((k + 1) * length * width),
    power = splat(amplitude * amplitude),
    perTime = splat(1 / <f32>length);
  let total = zero();
  for (let at = first; at < end; at += placeOf(width)) total = add(total, varianceAt(heard + at));
  const noise = add(mul(total, perTime), mul(power, splat(leastBlur())));
  const forDecisions = add(splat(<f32>length * bitsPerSymbol()), surprisal(misses + placeOf(user), V, powers, noise));
  const odds = sub(surprisal(heard + first, V, powers, add(noise, power)), forDecisions);
  const smaller = exp2(f32x4.pmax(f32x4.neg(f32x4.abs(odds)), splat(-60)));
  const larger = f32x4.div(splat(DISTANT), add(one(), smaller)),
    chance = v128.bitselect(mul(smaller, larger), larger, f32x4.gt(odds, zero()));

  let shares = zero();
  for (let at = along; at < along + FOUR * <usize>waveformCount; at += FOUR) {
    const share = varianceAt(at);
    putGaussians(at, mul(share, meanRe(at)), mul(share, meanIm(at)), share);
    shares = add(shares, share);
  }
  const otherwise = mul(add(energyAcross(leaks + first, V), mul(shares, add(noise, power))), perTime);
  const counts = f32x4.lt(odds, splat(60));
  for (let at = leaks + first; at < leaks + end; at += placeOf(width))
    v128.store(at, add(varianceAt(at), v128.and(counts, mul(chance, sub(otherwise, varianceAt(at))))), 32);
}

export function allowForRivalLeaks(): void {
  const gain = splat(amplitude);
  for (let k = 0; k < carriers; k++) {
    if (!hasWideLeak(k)) continue;
    for (let column = k * length, to = misses; column < (k + 1) * length; column++) {
      readSymbols(column, blurs);
      decide();
      for (let at: usize = 0, i = heard + placeOf(column * width); at < bytes(width); at += 16, i += FOUR, to += FOUR) {
        const x = sub(meanRe(i), mul(gain, real(decisions, at))),
          y = sub(meanIm(i), mul(gain, imaginary(decisions, at)));
        putGaussians(to, x, y, zero());
      }
    }
    for (let user = 0; user < width; user += 4) mixFour(k, user);
  }
}
