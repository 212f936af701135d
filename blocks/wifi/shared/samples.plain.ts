// The receiver's passes over samples. Each array has one row for each antenna.
import type { Planes } from '../../../src/api.js';

const period = 16;
const fftSize = 64;

/**
 * For each block of 16 samples but the first, summed over the antennas: its energy, and the two parts of its correlation
 * with the block before. Each block's mean is taken out, so DC has no effect.
 */
export function repetitions(sums: Float32Array, x: Planes, antennas: number, blocks: number): void {
  sums.fill(0);
  const centred = (plane: Planes['re'], start: number) => {
    const block = Array.from(plane.subarray(start, start + period));
    const mean = block.reduce((sum, value) => sum + value) / period;
    return block.map((value) => value - mean);
  };
  for (let antenna = 0; antenna < antennas; antenna++) {
    for (let block = 0; block < blocks; block++) {
      const at = (antenna * (blocks + 1) + block) * period;
      const [a, b, c, d] = [
        centred(x.re, at),
        centred(x.im, at),
        centred(x.re, at + period),
        centred(x.im, at + period),
      ];
      for (let n = 0; n < period; n++) {
        sums[3 * block] += c[n] ** 2 + d[n] ** 2;
        sums[3 * block + 1] += c[n] * a[n] + d[n] * b[n];
        sums[3 * block + 2] += d[n] * a[n] - c[n] * b[n];
      }
    }
  }
}

/** out[n] = Σₘ x[n + m]·conj(symbol[m]), for rows of `lags` + 64 samples. `lags` is a multiple of 8. */
export function matchTraining(out: Planes, x: Planes, symbol: Planes, antennas: number, lags: number): void {
  for (let antenna = 0; antenna < antennas; antenna++) {
    for (let n = 0; n < lags; n++) {
      let [re, im] = [0, 0];
      for (let m = 0, at = antenna * (lags + fftSize) + n; m < fftSize; m++, at++) {
        re += x.re[at] * symbol.re[m] + x.im[at] * symbol.im[m];
        im += x.im[at] * symbol.re[m] - x.re[at] * symbol.im[m];
      }
      out.re[antenna * lags + n] = re;
      out.im[antenna * lags + n] = im;
    }
  }
}

/** For each row, the means of I, Q, I², Q² and IQ over `count` samples from `first`. `count` is a multiple of 4. */
export function moments(
  means: Float32Array,
  x: Planes,
  antennas: number,
  length: number,
  first: number,
  count: number,
): void {
  for (let antenna = 0; antenna < antennas; antenna++) {
    const sums = [0, 0, 0, 0, 0];
    for (let n = 0, at = antenna * length + first; n < count; n++, at++) {
      const [i, q] = [x.re[at], x.im[at]];
      [i, q, i * i, q * q, i * q].forEach((term, which) => (sums[which] += term));
    }
    sums.forEach((sum, which) => (means[5 * antenna + which] = sum / count));
  }
}

/** In place, x − d − β·conj(x − d). `faults` has the parts of d and then of β, for each row. */
export function rectify(x: Planes, faults: Float32Array, antennas: number, length: number): void {
  for (let antenna = 0; antenna < antennas; antenna++) {
    const [dcRe, dcIm, imageRe, imageIm] = faults.subarray(4 * antenna);
    for (let at = antenna * length; at < (antenna + 1) * length; at++) {
      const [i, q] = [x.re[at] - dcRe, x.im[at] - dcIm];
      x.re[at] = i - (imageRe * i + imageIm * q);
      x.im[at] = q - (imageIm * i - imageRe * q);
    }
  }
}

/** Antennas×symbols×64: the samples from each start. */
export function cutWindows(
  out: Planes,
  x: Planes,
  starts: Int32Array,
  antennas: number,
  length: number,
  symbols: number,
): void {
  for (let row = 0; row < antennas * symbols; row++) {
    const from = Math.floor(row / symbols) * length + starts[row % symbols];
    out.re.set(x.re.subarray(from, from + fftSize), row * fftSize);
    out.im.set(x.im.subarray(from, from + fftSize), row * fftSize);
  }
}

/** out[k, b, t] = gain[b]·spectra[b, t, carrier k]·exp(2πj·(turns[t] + slopes[t]·carrier k)). */
export function pickCarriers(
  out: Planes,
  spectra: Planes,
  carriers: Int32Array,
  gains: Float32Array,
  turns: Float32Array,
  slopes: Float32Array,
  count: number,
  antennas: number,
  symbols: number,
): void {
  for (let k = 0, to = 0; k < count; k++) {
    for (let antenna = 0; antenna < antennas; antenna++) {
      for (let t = 0; t < symbols; t++, to++) {
        const from = (antenna * symbols + t) * fftSize + (carriers[k] & (fftSize - 1));
        const angle = 2 * Math.PI * (turns[t] + slopes[t] * carriers[k]);
        const [cos, sin] = [gains[antenna] * Math.cos(angle), gains[antenna] * Math.sin(angle)];
        out.re[to] = spectra.re[from] * cos - spectra.im[from] * sin;
        out.im[to] = spectra.re[from] * sin + spectra.im[from] * cos;
      }
    }
  }
}

/**
 * In place, expands x in the rows of an orthonormal basis, and keeps the first terms: as many as give the least expected
 * error, since each brings noise of this variance along. `size` is a multiple of 4.
 */
export function keepStrongTerms(x: Planes, basis: Float32Array, size: number, variance: number): void {
  const rows = Array.from({ length: size }, (_, row) => basis.subarray(row * size, (row + 1) * size));
  const termsOf = (plane: Planes['re']) => rows.map((row) => row.reduce((sum, value, k) => sum + value * plane[k], 0));
  const [re, im] = [termsOf(x.re), termsOf(x.im)];
  let [kept, bestGain] = [1, -Infinity];
  for (let term = 0, gain = 0; term < size; term++) {
    gain += re[term] ** 2 + im[term] ** 2 - 2 * variance;
    if (gain > bestGain) [kept, bestGain] = [term + 1, gain];
  }
  for (let k = 0; k < size; k++) {
    x.re[k] = re.slice(0, kept).reduce((sum, value, term) => sum + value * rows[term][k], 0);
    x.im[k] = im.slice(0, kept).reduce((sum, value, term) => sum + value * rows[term][k], 0);
  }
}
