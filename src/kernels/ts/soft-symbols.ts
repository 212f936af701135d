import type { Planes } from './planes.js';
import { indices, total, zeros } from './vectors.js';

/**
 * A constellation of unit power. Square QAM has two `axes`, and its `points` are one axis's real levels, in the order
 * of that axis's bits; any other has one.
 */
export type Alphabet = [points: Planes, count: number, axes: number];

/** These bounds keep every log-likelihood within float32. */
const [farthest, surest] = [1e12, 1e15];

/** For each axis, the log-likelihood of each point, up to a constant. */
function scores(re: number, im: number, precision: number, [points, count, axes]: Alphabet): number[][] {
  const near = (value: number) => Math.min(Math.max(value, -farthest), farthest);
  const score = (x: number, y: number) => {
    const closeness = indices(count).map(
      (i) => points.re[i] * (2 * x - points.re[i]) + points.im[i] * (2 * y - points.im[i]),
    );
    const best = Math.max(...closeness);
    return closeness.map((value) => (value - best) * Math.min(precision, surest));
  };
  return axes === 2 ? [score(near(re), 0), score(near(im), 0)] : [score(near(re), near(im))];
}

/** The mean and variance of each symbol, seen as z through Gaussian noise of variance 1/precision. */
export function posterior(
  z: Planes,
  precisions: readonly number[],
  alphabet: Alphabet,
): { mean: Planes; variances: number[] } {
  const [points] = alphabet;
  const mean = zeros(precisions.length);
  const variances = precisions.map((precision, n) => {
    const [first, second] = scores(z.re[n], z.im[n], precision, alphabet).map((axis) => {
      const weights = axis.map(Math.exp);
      const average = (of: (i: number) => number) =>
        weights.reduce((sum, weight, i) => sum + weight * of(i), 0) / total(weights);
      const [re, im] = [average((i) => points.re[i]), average((i) => points.im[i])];
      return { re, im, variance: average((i) => (points.re[i] - re) ** 2 + (points.im[i] - im) ** 2) };
    });
    mean.re[n] = first.re;
    mean.im[n] = second ? second.re : first.im;
    return first.variance + (second?.variance ?? 0);
  });
  return { mean, variances };
}

/** ln of the mean of eˣ, which keeps the small differences that decide a sign at low SNR. */
function logMeanExp(values: readonly number[]): number {
  const most = Math.max(...values);
  return most + Math.log1p(total(values.map((value) => Math.expm1(value - most))) / values.length);
}

/** ln P(1)/P(0) for each bit of each sample of rows × length, with one variance a row; by max-log unless `exact`. */
export function demap(
  llr: Float32Array,
  estimate: Planes,
  variances: Float32Array,
  rows: number,
  length: number,
  power: number,
  exact: number,
  ...alphabet: Alphabet
): void {
  const [, count, axes] = alphabet;
  const [width, amplitude] = [Math.log2(count), Math.sqrt(power)];
  const pool = exact ? logMeanExp : (values: readonly number[]) => Math.max(...values);
  for (let n = 0; n < rows * length; n++) {
    const precision = power / Math.abs(variances[Math.floor(n / length)]);
    scores(estimate.re[n] / amplitude, estimate.im[n] / amplitude, precision, alphabet).forEach((values, axis) => {
      for (let bit = 0; bit < width; bit++) {
        const having = (value: number) => values.filter((_, label) => ((label >> (width - 1 - bit)) & 1) === value);
        llr[(n * width + bit) * axes + axis] = pool(having(1)) - pool(having(0));
      }
    });
  }
}
