// separate.plain.ts explains the steps. Here each lane is one user.
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, mul, splat, sub, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { take } from 'rxsdr/simd/scratch';
import { get, im, re, skip, Vector } from 'rxsdr/simd/vectors';
import {
  energyOfEntries,
  ENTRY,
  entryOf,
  factorizeSystems,
  ridges,
  solveSystems,
  system,
  systemBytes,
  useSystems,
  whiten,
} from './four-systems.simd';
import { accumulate, meanIm, meanRe, placeOf, putGaussians, varianceAt } from './layout.simd';
import { carriers, couplingPowers, length, waveformCount, waveforms, width } from './problem.simd';
import { priors } from './streams.simd';
import { amplitude, blurs } from './symbol-fit.simd';

let systems: usize = 0;
let couplings: usize = 0;
let probe: usize = 0;

export function prepareSeparating(): void {
  if (waveformCount === 0) return;
  systems = take(systemBytes(waveformCount));
  couplings = take(ENTRY * waveformCount);
  probe = take(ENTRY * waveformCount);
}

/** Adds one symbol time, at which the waveforms are `v`, to the normal equations. */
/* inline */ function addEquation(v: Vector, count: i32, precision: v128, x: v128, y: v128): void {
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

export function separate(leaks: usize, streams: usize): void {
  const count = waveformCount;
  if (count === 0) return;
  useSystems(systems, count);
  const gain = splat(amplitude);
  for (let k = 0; k < carriers; k++) {
    const V = skip(waveforms, k * length * count);
    for (let user = 0; user < width; user += 4) {
      const start = placeOf(k * length * width + user);
      fill(system, 0, 8 * count * count);
      fill(couplings, 0, 8 * count);
      for (let r = 0; r < count; r++)
        v128.store(
          ridges + 16 * r,
          f32x4.div(one(), v128.load(couplingPowers + bytes((k * count + r) * width + user))),
        );
      // The results' places hold each symbol's excess and precision meanwhile.
      for (let time = 0, at = start; time < length; time++, at += placeOf(width)) {
        const own = add(varianceAt(priors + at), v128.load(blurs + bytes(user)));
        const precision = f32x4.div(one(), add(varianceAt(streams + at), mul(mul(gain, gain), own)));
        const x = sub(meanRe(streams + at), mul(gain, meanRe(priors + at))),
          y = sub(meanIm(streams + at), mul(gain, meanIm(priors + at)));
        putGaussians(leaks + at, x, y, precision);
        addEquation(skip(V, time * count), count, precision, x, y);
      }
      factorizeSystems();
      solveSystems(couplings);
      for (let time = 0, at = start; time < length; time++, at += placeOf(width)) {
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
          x = meanRe(leaks + at),
          y = meanIm(leaks + at);
        const growth = f32x4.div(one(), f32x4.pmax(splat(1e-4), sub(one(), mul(varianceAt(leaks + at), variance))));
        putGaussians(
          leaks + at,
          add(x, mul(sub(fittedRe, x), growth)),
          add(y, mul(sub(fittedIm, y), growth)),
          mul(variance, growth),
        );
      }
    }
  }
}
