import { describe, expect, test } from 'vitest';
import { complexArray } from '../../src/frames/complex-array.js';
import { KeyedRandom } from '../../src/base/keyed-random.js';
import { kernelsFor } from 'rxsdr/testing';

function directDft({ shape, re, im }, sign, scale) {
  const size = shape[2];
  const result = complexArray(shape);
  for (let at = 0; at < re.length; at++) {
    const bin = at % size;
    let [x, y] = [0, 0];
    for (let n = 0, i = at - bin; n < size; n++, i++) {
      const angle = (sign * 2 * Math.PI * bin * n) / size;
      x += re[i] * Math.cos(angle) - im[i] * Math.sin(angle);
      y += re[i] * Math.sin(angle) + im[i] * Math.cos(angle);
    }
    [result.re[at], result.im[at]] = [x * scale, y * scale];
  }
  return result;
}

function relativeError(actual, expected) {
  const errors = expected.re.map((re, i) => Math.hypot(actual.re[i] - re, actual.im[i] - expected.im[i]));
  return Math.hypot(...errors) / Math.hypot(...expected.re, ...expected.im);
}

describe.each(['simd', 'ts'])('fft on %s', (backend) => {
  const kernels = kernelsFor(backend);

  test.each([1, 2, 3, 4, 7, 8, 12, 16, 32, 64, 100, 127, 512])('is the direct DFT at length %i', (size) => {
    const input = kernels.gaussian([2, 3, size], 1, new KeyedRandom(size, 'fft'));
    const before = structuredClone(input);
    const forward = kernels.scoped(() => kernels.fft(input));
    expect(relativeError(forward, directDft(input, -1, 1))).toBeLessThan(1e-6);
    expect(relativeError(kernels.fft(input, { inverse: true }), directDft(input, 1, 1 / size))).toBeLessThan(1e-6);
    expect(relativeError(kernels.fft(input, { scale: 3 }), directDft(input, -1, 3))).toBeLessThan(1e-6);
    expect(input).toEqual(before);
  });

  test('turns a long delayed impulse into a phase ramp', () => {
    const size = 2 ** 18;
    const impulse = complexArray([1, 1, size]);
    impulse.re[3] = 1;
    const { re, im } = kernels.fft(impulse);
    for (const bin of [0, 1, 77_777, size - 1]) {
      expect(re[bin]).toBeCloseTo(Math.cos((6 * Math.PI * bin) / size), 5);
      expect(im[bin]).toBeCloseTo(-Math.sin((6 * Math.PI * bin) / size), 5);
    }
  });
});
