// On large channels the SIMD loops send small changes through a 16-bit copy of H. The TypeScript loops never do.
import { complexArray } from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { KeyedRandom } from '../../src/base/keyed-random.js';
import { kernelsFor } from 'rxsdr/testing';
import { expectRatio, mean } from '../support/frames.js';

const [simd, ts] = [kernelsFor('simd'), kernelsFor('ts')];

function link([antennas, users], { snrDb = 10, spreadDb = 0, scale = 1, loudAntenna = 1 }) {
  const random = new KeyedRandom(antennas, 'link');
  const amplitudes = Float32Array.from({ length: users }, (_, user) => scale * 10 ** ((-spreadDb * user) / users / 20));
  const rows = Float32Array.from({ length: 2 * antennas }, (_, row) => (row % antennas ? 1 : loudAntenna));
  const H = ts.scaleRows(ts.scaleColumns(ts.gaussian([2, antennas, users], 1 / antennas, random), amplitudes), rows);
  const x = ts.gaussian([2, users, 1], 1, random);
  return { H, x, y: ts.addNoise(ts.multiply(H, x), scale ** 2 / 10 ** (snrDb / 10), random) };
}

/** How far apart two results are, in deviations of their own error: the worst sample. */
const gap = (a, b) =>
  Math.max(
    ...b.variance.map(
      (variance, i) =>
        Math.hypot(a.estimate.re[i] - b.estimate.re[i], a.estimate.im[i] - b.estimate.im[i]) / Math.sqrt(variance),
    ),
  );

const conditions = [{}, { snrDb: -5 }, { snrDb: 50 }, { snrDb: 50, spreadDb: 60 }, { scale: 1e-12 }, { scale: 1e6 }];

describe.each([
  [128, 96],
  [131, 53],
  [130, 33],
  [512, 64],
])('at %i×%i', (...size) => {
  test.each(conditions)('AMP is within a thousandth of its noise, with %o', (condition) => {
    const { H, y } = link(size, condition);
    const [fast, exact] = [simd, ts].map((kernels) =>
      kernels.amp(H, y, { iterations: 20, gains: kernels.columnEnergies(H) }),
    );
    expect(gap(fast, exact)).toBeLessThan(1e-3);
    expectRatio(fast.variance, exact.variance, 1e-3);
  });

  test.each([...conditions, { loudAntenna: 30 }, { loudAntenna: 1000 }])(
    'nope-cg has the error of the exact products, with %o',
    (condition) => {
      const { H, x, y } = link(size, condition);
      const errorOf = ({ estimate }) => mean(ts.rowEnergies(ts.add(estimate, x, -1)));
      expectRatio(errorOf(simd.nopeCg(H, y, 20)), errorOf(ts.nopeCg(H, y, 20)), 0.02);
    },
  );
});

test('a user without a channel leaves the others as they were', () => {
  const { H, y } = link([128, 64], {});
  const silenced = complexArray(
    H.shape,
    ...[H.re, H.im].map((plane) => plane.map((value, i) => (i % 64 === 5 ? 0 : value))),
  );
  const [fast, exact] = [simd, ts].map((kernels) =>
    kernels.amp(silenced, y, { iterations: 20, gains: kernels.columnEnergies(silenced) }),
  );
  expect(gap(fast, exact)).toBeLessThan(1e-3);
});
