import { bytes } from 'rxsdr/simd/lanes';
import { phasorsOf, storeTurned, wrapped } from 'rxsdr/simd/phasors';
import { take } from 'rxsdr/simd/scratch';

/** One lane at a time: a running sum in double precision. */
export function walkPhases(out: usize, phases: usize, steps: usize, deviations: usize, walks: i32, length: i32): void {
  for (let walk = 0; walk < walks; walk++) {
    const deviation = load<f64>(deviations + 2 * bytes(walk));
    let phase = load<f64>(phases + 2 * bytes(walk));
    for (let i = bytes(walk * length), end = i + bytes(length); i < end; i += 4) {
      phase += deviation * <f64>load<f32>(steps + i);
      store<f32>(out + i, wrapped(phase));
    }
    store<f64>(phases + 2 * bytes(walk), phase);
  }
}

export function turnPhases(
  outRe: usize,
  outIm: usize,
  re: usize,
  im: usize,
  cycles: usize,
  period: i32,
  count: i32,
): void {
  const cosines = take(bytes(period)),
    sines = take(bytes(period));
  phasorsOf(cosines, sines, cycles, period);
  for (let origin: usize = 0; origin < bytes(count); origin += bytes(period)) {
    for (let n: usize = 0; n < bytes(period); n += 16) {
      const i = origin + n;
      storeTurned(
        outRe + i,
        outIm + i,
        v128.load(re + i),
        v128.load(im + i),
        v128.load(cosines + n),
        v128.load(sines + n),
      );
    }
  }
}
