import { constellationOf, modulations } from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { KeyedRandom } from '../../src/base/keyed-random.js';
import { kernelsFor } from 'rxsdr/testing';
import { backends, expectRatio, powerOf } from '../support/frames.js';

const ones = (word) => word.toString(2).replaceAll('0', '').length;
const distance = (a, i, b, j) => Math.hypot(a.re[i] - b.re[j], a.im[i] - b.im[j]);
const labelsOf = (points) => [...points.re.keys()];

test('16-QAM has the labels of 3GPP TS 38.211', () => {
  const { re, im } = constellationOf('16qam');
  for (let label = 0; label < 16; label++) {
    const [b0, b1, b2, b3] = [3, 2, 1, 0].map((shift) => 1 - 2 * ((label >> shift) & 1));
    expect(re[label]).toBeCloseTo((b0 * (2 - b2)) / Math.sqrt(10), 6);
    expect(im[label]).toBeCloseTo((b1 * (2 - b3)) / Math.sqrt(10), 6);
  }
});

describe.each(modulations)('%s', (modulation) => {
  const points = constellationOf(modulation);

  test('has unit power, and neighbours that differ in one bit', () => {
    expectRatio(powerOf(points), 1, 1e-6);
    expectRatio(powerOf(constellationOf(modulation, 3)), 3, 1e-6);
    const pairs = labelsOf(points).flatMap((i) =>
      labelsOf(points)
        .slice(0, i)
        .map((j) => [i ^ j, distance(points, i, points, j)]),
    );
    const least = pairs.reduce((min, [, apart]) => Math.min(min, apart), Infinity);
    const flips = pairs.filter(([, apart]) => apart < 1.01 * least).map(([flipped]) => ones(flipped));
    expect(new Set(flips)).toEqual(new Set([1]));
  });

  test.each(backends)('is decided and counted on %s as a search of all points does it', (backend) => {
    const kernels = kernelsFor(backend);
    for (const [carriers, users, length] of [
      [1, 1, 1],
      [3, 5, 1],
      [7, 4, 1],
      [2, 3, 21],
      [1, 1, 2051],
    ]) {
      const random = new KeyedRandom(length, modulation);
      const sent = kernels.drawSymbols([carriers, users, length], points, random);
      const noisy = kernels.addNoise(sent.values, 2 / points.re.length, random);
      const nearest = sent.indices.map((_, i) =>
        labelsOf(points).reduce((best, j) =>
          distance(noisy, i, points, j) < distance(noisy, i, points, best) ? j : best,
        ),
      );
      expect(kernels.decide(noisy, points).indices).toEqual(nearest);

      const perUser = (term) =>
        Array.from({ length: users }, (_, user) =>
          nearest.reduce(
            (sum, label, i) => sum + (Math.floor(i / length) % users === user ? term(label ^ sent.indices[i], i) : 0),
            0,
          ),
        );
      const counts = kernels.countErrors(noisy, sent);
      expect([...counts.symbolErrors]).toEqual(perUser((flipped) => Number(flipped > 0)));
      expect([...counts.bitErrors]).toEqual(perUser(ones));
      expectRatio(
        counts.squaredError,
        perUser((_, i) => distance(noisy, i, sent.values, i) ** 2),
        1e-5,
      );
    }
  });
});
