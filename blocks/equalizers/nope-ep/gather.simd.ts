import { add, bytes, mul, padded, splat, storeLanes, sub, zero } from 'rxsdr/simd/lanes';
import { copyStrided, skip, takeVector, vectorAt } from 'rxsdr/simd/vectors';
import { imaginary, put, real } from './layout.simd';

export function gather(
  estimateRe: usize,
  estimateIm: usize,
  variances: usize,
  heardRe: usize,
  heardIm: usize,
  heardVariances: usize,
  leaksRe: usize,
  leaksIm: usize,
  leakVariances: usize,
  unit: f32,
  carriers: i32,
  users: i32,
  length: i32,
): void {
  const width = padded(users),
    z = takeVector(4 * length),
    factor = splat(unit);
  const estimate = vectorAt(estimateRe, estimateIm),
    heard = vectorAt(heardRe, heardIm),
    leaks = vectorAt(leaksRe, leaksIm);
  for (let k = 0; k < carriers; k++) {
    for (let user = 0; user < users; user += 4) {
      let total = zero();
      for (let time = 0, i = bytes(k * length * width + user); time < length; time++, i += bytes(width)) {
        put(
          z,
          16 * time,
          mul(factor, sub(real(heard, i), real(leaks, i))),
          mul(factor, sub(imaginary(heard, i), imaginary(leaks, i))),
        );
        total = add(total, add(v128.load(heardVariances + i), v128.load(leakVariances + i)));
      }
      storeLanes(variances + bytes(k * users + user), mul(total, splat(1 / <f32>length)), users - user);
      for (let lane = 0; lane < min(4, users - user); lane++)
        copyStrided(skip(estimate, (k * users + user + lane) * length), 1, skip(z, lane), 4, length);
    }
  }
}
