import { add, bytes, lane0, lane1, lane2, lane3, mul, splat, storeLanes, sub, zero } from 'rxsdr/simd/lanes';
import { im, re, Vector } from 'rxsdr/simd/vectors';
import { placeOf, UNHEARD, varianceAt } from './layout.simd';
import { carriers, length, users, width } from './problem.simd';
import { heard, leaks } from './streams.simd';
import { amplitude, likelyBlurs } from './symbol-fit.simd';

const UNKNOWN_VARIANCE: f32 = 1e30;

/* inline */ function withoutLeak(place: usize, unit: v128): v128 {
  return mul(unit, sub(v128.load(heard + place), v128.load(leaks + place)));
}

/** One plane of up to four users' streams, from the rows at `first` on. */
function gatherPlane(out: usize, first: usize, count: i32, unit: v128): void {
  const step = placeOf(width),
    last = first + step * <usize>(length - 1),
    stride = bytes(length);
  for (let left = length, i = first; left > 0; left -= 4, i += 4 * step, out += 16) {
    const a = withoutLeak(i, unit),
      b = withoutLeak(min(i + step, last), unit),
      c = withoutLeak(min(i + 2 * step, last), unit),
      d = withoutLeak(min(i + 3 * step, last), unit);
    storeLanes(out, lane0(a, b, c, d), left);
    if (count > 1) storeLanes(out + stride, lane1(a, b, c, d), left);
    if (count > 2) storeLanes(out + 2 * stride, lane2(a, b, c, d), left);
    if (count > 3) storeLanes(out + 3 * stride, lane3(a, b, c, d), left);
  }
}

export function gather(estimate: Vector, variances: usize, unit: f32): void {
  const factor = splat(unit);
  for (let k = 0; k < carriers; k++) {
    for (let user = 0; user < users; user += 4) {
      const first = placeOf(k * length * width + user),
        out = bytes((k * users + user) * length);
      gatherPlane(re(estimate) + out, first, users - user, factor);
      gatherPlane(im(estimate) + out, first + 16, users - user, factor);
      let total = zero();
      for (let time = 0, i = first; time < length; time++, i += placeOf(width))
        total = add(total, add(varianceAt(heard + i), varianceAt(leaks + i)));
      const mean = mul(total, splat(1 / <f32>length)),
        blur = mul(splat(amplitude * amplitude), v128.load(likelyBlurs + bytes(user)));
      const whole = mul(factor, mul(factor, add(mean, blur)));
      const isKnown = v128.and(f32x4.lt(mean, splat(0.5 * UNHEARD)), f32x4.lt(whole, splat(UNKNOWN_VARIANCE)));
      storeLanes(
        variances + bytes(k * users + user),
        v128.bitselect(whole, splat(UNKNOWN_VARIANCE), isKnown),
        users - user,
      );
    }
  }
}
