import { firstValueFrom, lastValueFrom, map, take, toArray } from 'rxjs';
import { expect } from 'vitest';
import { defineBlock } from 'rxsdr';

export const backends = ['simd', 'ts'];

export const collect = (frames, count) => lastValueFrom(frames.pipe(take(count), toArray()));

/** What `operator` makes of one frame with these fields. */
export function applied(operator, fields, backend) {
  const source = defineBlock({ kind: 'source', type: 'given', summary: '', gives: [], generate: () => fields });
  return firstValueFrom(source({}, { backend, onWarning: () => {} }).pipe(operator));
}

/** The mean of `measure` over `count` frames. */
export async function meanOver(frames, count, measure) {
  return mean(await collect(frames.pipe(map(measure)), count));
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const powerOf = ({ re, im }) => mean(re.map((value, i) => value ** 2 + im[i] ** 2));

/** Each sample is within `tolerance` of the expected one, relative to that sample or to the root mean square. */
export function expectSamples(actual, expected, tolerance) {
  expect([...actual.shape]).toEqual([...expected.shape]);
  const size = Math.sqrt(mean(Array.from(expected.re, (value, i) => value ** 2 + expected.im[i] ** 2))) || 1;
  let worst = 0;
  for (let i = 0; i < expected.re.length; i++) {
    const error = Math.hypot(actual.re[i] - expected.re[i], actual.im[i] - expected.im[i]);
    worst = Math.max(worst, error / Math.max(size, Math.hypot(expected.re[i], expected.im[i])));
  }
  expect(worst).toBeLessThan(tolerance);
}

/** Each value is within a fraction `tolerance` of the expected one. */
export function expectRatio(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((values) => (typeof values === 'number' ? [values] : [...values]));
  expect(got.length).toBe(wanted.length);
  const worst = got.reduce((most, value, i) => Math.max(most, Math.abs(value / wanted[i] - 1)), 0);
  expect(worst, `${got.slice(0, 4)} against ${wanted.slice(0, 4)}`).toBeLessThan(tolerance);
}
