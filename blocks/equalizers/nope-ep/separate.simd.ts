// separate.plain.ts explains the steps. Here each lane is one user.
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, sub, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { take } from 'rxsdr/simd/scratch';
import { get, im, re, skip, Vector, vectorAt } from 'rxsdr/simd/vectors';
import {
  energyOfEntries,
  ENTRY,
  entryOf,
  factorizeSystems,
  prepareSystems,
  ridges,
  solveSystems,
  system,
  whiten,
} from './four-systems.simd';
import { accumulate, imaginary, put, real } from './layout.simd';

/** Adds one symbol time, at which the waveforms are `v`, to the normal equations. */
function addEquation(couplings: usize, v: Vector, count: i32, precision: v128, x: v128, y: v128): void {
  for (let i = 0; i < count; i++) {
    const a = mul(precision, splat(get(re(v), i))),
      b = mul(precision, splat(get(im(v), i)));
    accumulate(couplings + ENTRY * i, add(mul(a, x), mul(b, y)));
    accumulate(couplings + ENTRY * i + 16, sub(mul(a, y), mul(b, x)));
    for (let j = 0, at = entryOf(system, i, 0); j <= i; j++, at += ENTRY) {
      const p = splat(get(re(v), j)),
        q = splat(get(im(v), j));
      accumulate(at, add(mul(a, p), mul(b, q)));
      accumulate(at + 16, sub(mul(a, q), mul(b, p)));
    }
  }
}

export function separate(
  leaksRe: usize,
  leaksIm: usize,
  leakVariances: usize,
  heardRe: usize,
  heardIm: usize,
  heardVariances: usize,
  priorsRe: usize,
  priorsIm: usize,
  priorVariances: usize,
  blurs: usize,
  waveformsRe: usize,
  waveformsIm: usize,
  couplingPowers: usize,
  amplitude: f32,
  carriers: i32,
  width: i32,
  length: i32,
  count: i32,
): void {
  prepareSystems(count);
  const couplings = take(ENTRY * count),
    probe = take(ENTRY * count);
  const leaks = vectorAt(leaksRe, leaksIm),
    heard = vectorAt(heardRe, heardIm),
    priors = vectorAt(priorsRe, priorsIm);
  const gain = splat(amplitude);
  for (let k = 0; k < carriers; k++) {
    const V = skip(vectorAt(waveformsRe, waveformsIm), k * length * count);
    for (let user = 0; user < width; user += 4) {
      const start = bytes(k * length * width + user);
      fill(system, 0, 8 * count * count);
      fill(couplings, 0, 8 * count);
      for (let r = 0; r < count; r++)
        v128.store(
          ridges + 16 * r,
          f32x4.div(one(), v128.load(couplingPowers + bytes((k * count + r) * width + user))),
        );
      // The results' places hold each symbol's excess and precision meanwhile.
      for (let time = 0, at = start; time < length; time++, at += bytes(width)) {
        const own = add(v128.load(priorVariances + at), v128.load(blurs + bytes(user)));
        const precision = f32x4.div(one(), add(v128.load(heardVariances + at), mul(mul(gain, gain), own)));
        const x = sub(real(heard, at), mul(gain, real(priors, at))),
          y = sub(imaginary(heard, at), mul(gain, imaginary(priors, at)));
        put(leaks, at, x, y);
        v128.store(leakVariances + at, precision);
        addEquation(couplings, skip(V, time * count), count, precision, x, y);
      }
      factorizeSystems();
      solveSystems(couplings);
      for (let time = 0, at = start; time < length; time++, at += bytes(width)) {
        let fittedRe = zero(),
          fittedIm = zero();
        for (let r = 0; r < count; r++) {
          const a = splat(get(re(V), time * count + r)),
            b = splat(get(im(V), time * count + r));
          const p = v128.load(couplings + ENTRY * r),
            q = v128.load(couplings + ENTRY * r, 16);
          fittedRe = add(fittedRe, sub(mul(a, p), mul(b, q)));
          fittedIm = add(fittedIm, add(mul(a, q), mul(b, p)));
          v128.store(probe + ENTRY * r, a);
          v128.store(probe + ENTRY * r, f32x4.neg(b), 16);
        }
        whiten(probe);
        const variance = energyOfEntries(probe, count),
          x = real(leaks, at),
          y = imaginary(leaks, at);
        const growth = f32x4.div(
          one(),
          f32x4.pmax(splat(1e-4), sub(one(), mul(v128.load(leakVariances + at), variance))),
        );
        put(leaks, at, add(x, mul(sub(fittedRe, x), growth)), add(y, mul(sub(fittedIm, y), growth)));
        v128.store(leakVariances + at, mul(variance, growth));
      }
    }
  }
}
