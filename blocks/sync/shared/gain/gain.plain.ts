import type { Planes } from '../../../../src/api.js';
import { plain } from '../../../../src/api.js';

/** For each group of `size`, the energy and the number of samples; `sums` has room for four numbers a group. */
export function sumEnergies(sums: Float64Array, x: Planes, size: number, count: number): void {
  for (let start = 0, at = 0; start < count; start += size, at += 4) {
    sums.set([plain.energy(x, start, start + size), Math.min(size, count - start), 0, 0], at);
  }
}

/** Each knot's four sums: those of `width` groups in a row, weighted. */
export function smoothSums(out: Float64Array, sums: Float64Array, weights: Float32Array, width: number, knots: number) {
  out.fill(0);
  for (let at = 0; at < 4 * knots; at++) {
    for (let i = 0; i < width; i++) out[at] += weights[i] * sums[at + 4 * i];
  }
}

/** x times a complex gain that runs straight from knot to knot. Knot k lies just before sample k·`step`. */
export function scaleByKnots(out: Planes, x: Planes, gains: Planes, step: number, intervals: number): void {
  for (let k = 0, i = 0; k < intervals; k++) {
    for (let n = 0; n < step; n++, i++) {
      const share = (n + 0.5) / step;
      const re = gains.re[k] + share * (gains.re[k + 1] - gains.re[k]);
      const im = gains.im[k] + share * (gains.im[k + 1] - gains.im[k]);
      out.re[i] = x.re[i] * re - x.im[i] * im;
      out.im[i] = x.re[i] * im + x.im[i] * re;
    }
  }
}
