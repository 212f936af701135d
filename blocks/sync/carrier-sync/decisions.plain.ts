import type { Planes } from '../../../src/api.js';

/** The nearest point of unit power. A square grid has `levels` on each axis; 1 stands for BPSK, and 0 for 8PSK. */
function nearest(re: number, im: number, levels: number): [number, number] {
  if (levels === 1) return [re < 0 ? -1 : 1, 0];
  if (levels === 0) {
    const angle = (Math.round((4 * Math.atan2(im, re)) / Math.PI) * Math.PI) / 4;
    return [Math.cos(angle), Math.sin(angle)];
  }
  const gap = Math.sqrt(6 / (levels ** 2 - 1));
  const level = (value: number) =>
    (value < 0 ? -gap : gap) * (Math.min(Math.floor(Math.abs(value) / gap), levels / 2 - 1) + 0.5);
  return [level(re), level(im)];
}

/** For each group of `size`, with d the point nearest to y: Σ y·d* (two numbers), Σ|d|² and Σ|y|². Zeros are left out. */
export function sumDecisions(sums: Float64Array, y: Planes, levels: number, size: number, count: number): void {
  sums.fill(0, 0, 4 * Math.ceil(count / size));
  for (let i = 0; i < count; i++) {
    const [re, im, at] = [y.re[i], y.im[i], 4 * Math.floor(i / size)];
    if (re === 0 && im === 0) continue;
    const [a, b] = nearest(re, im, levels);
    sums[at] += re * a + im * b;
    sums[at + 1] += im * a - re * b;
    sums[at + 2] += a * a + b * b;
    sums[at + 3] += re * re + im * im;
  }
}
