// ../ts/amp.ts is the same loop, written for reading.
import { iterateOn, prepareProducts, updateAdjoint, updateForward } from '../iterated-products.simd';
import { add, bytes, firstLanes, mul, padded, splat, sum, zero } from 'rxsdr/simd/lanes';
import { addScaled, copy, energy, energyOfRows, fill, scalePlane } from 'rxsdr/simd/rows';
import { take } from 'rxsdr/simd/scratch';
import { vectorAt } from 'rxsdr/simd/vectors';

export function amp(
  zRe: usize,
  zIm: usize,
  residuals: usize,
  hRe: usize,
  hIm: usize,
  yRe: usize,
  yIm: usize,
  allGains: usize,
  carriers: i32,
  antennas: i32,
  rows: i32,
  users: i32,
  length: i32,
  iterations: i32,
  signalPower: f32,
): void {
  const sent = users * length,
    received = rows * length,
    samples = <f32>(antennas * length),
    userBytes = bytes(padded(users));
  const xRe = take(bytes(sent)),
    xIm = take(bytes(sent)),
    mRe = take(bytes(sent)),
    mIm = take(bytes(sent));
  const rRe = take(bytes(received)),
    rIm = take(bytes(received)),
    pRe = take(bytes(received)),
    pIm = take(bytes(received));
  const gains = take(userBytes),
    inverses = take(userBytes),
    factors = take(userBytes);
  prepareProducts(rows, users, length, iterations, 2.5e-9);
  for (let k = 0; k < carriers; k++) {
    iterateOn(vectorAt(hRe, hIm));
    let totalGain: f32 = 0,
      heard: f32 = 0;
    for (let user = 0; user < padded(users); user++) {
      const gain: f32 = user < users ? load<f32>(allGains + bytes(k * users + user)) : 0;
      const usable = gain > 1e-36;
      store<f32>(gains + bytes(user), usable ? gain : 0);
      store<f32>(inverses + bytes(user), usable ? 1 / gain : 0);
      totalGain += gain;
      heard += <f32>usable;
    }
    fill(xRe, 0, sent);
    fill(xIm, 0, sent);
    copy(rRe, yRe, received);
    copy(rIm, yIm, received);
    const first = energy(rRe, rIm, received) / samples;
    let tau = first,
      least = first,
      next = first;
    for (let iteration = 1; ; iteration++) {
      updateAdjoint(vectorAt(mRe, mIm), vectorAt(rRe, rIm), tau * samples);
      scalePlane(zRe, mRe, inverses, users, length);
      addScaled(zRe, zRe, xRe, 1, sent);
      scalePlane(zIm, mIm, inverses, users, length);
      addScaled(zIm, zIm, xIm, 1, sent);
      if (iteration === iterations) break;

      let power = signalPower;
      if (power < 0) {
        energyOfRows(factors, zRe, zIm, users, length);
        let weighted = zero();
        for (let user = 0; user < users; user += 4) {
          const at = bytes(user);
          weighted = add(
            weighted,
            v128.and(mul(v128.load(gains + at), v128.load(factors + at)), firstLanes(users - user)),
          );
        }
        power = heard > 0 ? max<f32>(sum(weighted) / <f32>length - heard * tau, 0) / totalGain : 0;
      }
      let shrunk = zero();
      for (let at: usize = 0; at < userBytes; at += 16) {
        const signal = mul(splat(power), v128.load(gains + at));
        const factor = v128.and(f32x4.div(signal, add(signal, splat(tau))), f32x4.ne(signal, zero()));
        v128.store(factors + at, factor);
        shrunk = add(shrunk, factor);
      }
      scalePlane(xRe, zRe, factors, users, length);
      scalePlane(xIm, zIm, factors, users, length);
      updateForward(vectorAt(pRe, pIm), vectorAt(xRe, xIm), tau * samples);
      const onsager = sum(shrunk) / <f32>antennas;
      addScaled(rRe, yRe, rRe, onsager, received);
      addScaled(rRe, rRe, pRe, -1, received);
      addScaled(rIm, yIm, rIm, onsager, received);
      addScaled(rIm, rIm, pIm, -1, received);
      next = energy(rRe, rIm, received) / samples;
      if (!(next <= 1e10 * first && next < 1e36)) {
        next = Infinity;
        break;
      }
      tau = next;
      least = min(least, tau);
    }
    const at = residuals + bytes(4 * k);
    store<f32>(at, tau);
    store<f32>(at, first, 4);
    store<f32>(at, least, 8);
    store<f32>(at, next, 12);
    zRe += bytes(sent);
    zIm += bytes(sent);
    yRe += bytes(received);
    yIm += bytes(received);
    hRe += bytes(rows * users);
    hIm += bytes(rows * users);
  }
}
