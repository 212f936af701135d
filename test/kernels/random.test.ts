import { constellationOf } from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { KeyedRandom } from '../../src/base/keyed-random.js';
import { kernelsFor } from 'rxsdr/testing';
import { backends, expectRatio, expectSamples, mean, powerOf } from '../support/frames.js';

const draw = (backend, count, { seed = 1, name = 'noise', frame = 0, power = 2 } = {}) =>
  kernelsFor(backend).gaussian([1, 1, count], power, new KeyedRandom(seed, name).seek(frame));

/** In standard errors, for independent values of unit variance. */
const correlation = (a, b, lag = 0) =>
  a.subarray(lag).reduce((sum, value, i) => sum + value * b[i], 0) / Math.sqrt(a.length - lag);

describe.each(backends)('Gaussian draws on %s', (backend) => {
  const count = 2 ** 19;
  const noise = draw(backend, count);

  test('have the power asked for, half in I and half in Q, and no mean', () => {
    expectRatio(powerOf(draw(backend, count, { power: 0.03 })), 0.03, 0.006);
    for (const plane of [noise.re, noise.im]) {
      expect(Math.abs(mean(plane)) * Math.sqrt(count)).toBeLessThan(4);
      expectRatio(mean(plane.map((value) => value ** 2)), 1, 0.008);
      expectRatio(mean(plane.map((value) => value ** 4)), 3, 0.02);
    }
  });

  test('are white, with independent I and Q', () => {
    const squares = (plane) => plane.map((value) => (value ** 2 - 1) / Math.SQRT2);
    for (let lag = 0; lag <= 17; lag++) {
      expect(Math.abs(correlation(noise.re, noise.im, lag))).toBeLessThan(4);
      expect(Math.abs(correlation(squares(noise.re), squares(noise.im), lag))).toBeLessThan(4);
      if (lag > 0) expect(Math.abs(correlation(noise.re, noise.re, lag))).toBeLessThan(4);
    }
  });

  test.each([{ seed: 0 }, { seed: 2 }, { seed: 2 ** 32 + 1 }, { name: 'noise-2' }, { frame: 1 }, { frame: 2 ** 32 }])(
    'are independent of those for %o',
    (other) => expect(Math.abs(correlation(noise.re, draw(backend, count, other).re))).toBeLessThan(4),
  );

  test('are Gaussian and independent from the first sample of each frame', () => {
    const frames = Array.from({ length: 40_000 }, (_, frame) => draw(backend, 5, { frame }));
    const across = [0, 1, 4].map((i) => Float32Array.from(frames, ({ re }) => re[i]));
    for (const values of across) {
      expectRatio(mean(values.map((value) => value ** 2)), 1, 0.03);
      expect(Math.abs(correlation(values, values, 1))).toBeLessThan(4);
    }
    expect(Math.abs(correlation(across[0], across[1]))).toBeLessThan(4);
    expect(Math.abs(correlation(across[0], across[2]))).toBeLessThan(4);
  });
});

test('the tails are Gaussian out to 5 sigma', () => {
  // erfc(σ/√2), for σ from 1 to 5.
  const tails = [0.3173105, 0.04550026, 2.699796e-3, 6.334248e-5, 5.733031e-7];
  const [frames, count] = [2000, 2 ** 16];
  const beyond = tails.map(() => 0);
  for (let frame = 0; frame < frames; frame++) {
    const { re, im } = draw('simd', count, { frame });
    for (const plane of [re, im]) {
      for (let i = 0; i < count; i++) {
        for (let sigma = 1; sigma <= 5 && Math.abs(plane[i]) > sigma; sigma++) beyond[sigma - 1]++;
      }
    }
  }
  tails.forEach((tail, i) => {
    const expected = 2 * frames * count * tail;
    expect(Math.abs(beyond[i] - expected) / Math.sqrt(expected)).toBeLessThan(4);
  });
});

test.each([1, 3, 4, 9, 31, 1001, 100_003])('both back ends draw the same %i numbers', (count) => {
  expectSamples(draw('simd', count), draw('ts', count), 1e-5);
  const [simd, ts] = backends.map((backend) =>
    kernelsFor(backend).drawSymbols([1, 1, count], constellationOf('64qam'), new KeyedRandom(1, 'tx')),
  );
  expect(simd).toEqual(ts);
});

test.each(backends)('symbols on %s are uniform, pair by pair', (backend) => {
  const count = 2 ** 18;
  const { indices } = kernelsFor(backend).drawSymbols(
    [1, 1, count],
    constellationOf('16qam'),
    new KeyedRandom(3, 'tx'),
  );
  for (const lag of [1, 2, 8]) {
    const counts = new Float64Array(256);
    for (let i = lag; i < count; i++) counts[16 * indices[i - lag] + indices[i]]++;
    const chiSquared = counts.reduce((sum, seen) => sum + (seen - count / 256) ** 2 / (count / 256), 0);
    expect(Math.abs(chiSquared - 255) / Math.sqrt(2 * 255)).toBeLessThan(4);
  }
});
