// Expected values are worked by hand, or follow from each operation's defining identity.
import { complexArray, constellationOf, matrix, unknownVariance } from 'rxsdr';
import { kernelsFor } from 'rxsdr/testing';
import { beforeEach, describe, expect, test } from 'vitest';
import { KeyedRandom } from '../../src/base/keyed-random.js';
import { backends, expectRatio, expectSamples } from '../support/frames.js';

describe.each(backends)('on %s', (backend) => {
  const kernels = kernelsFor(backend);
  const warnings = [];
  const context = { kernels, warn: (message) => warnings.push(message) };
  const drawn = (shape, seed = 1) => matrix(context, kernels.gaussian(shape, 1, new KeyedRandom(seed, shape.join())));
  const real = (shape, ...values) => matrix(context, values, shape);
  const identity = (size, carriers = 3) => matrix(context, 0, [carriers, size, size]).plusDiagonal(1);
  const expectSame = (a, b, tolerance = 2e-4) => expectSamples(a.toComplex(), b.toComplex(), tolerance);
  const listed = (a) => [...a.toReal()].map((value) => value + 0);
  const inFrame =
    (task) =>
    (...args) =>
      void kernels.scoped(() => task(...args));
  beforeEach(() => void (warnings.length = 0));

  test.each([1, 2, 5, 13])(
    'solves and inverts at size %i',
    inFrame((n) => {
      const [H, b] = [drawn([3, 2 * n + 1, n]), drawn([3, n, 1 + (n % 3)], 2)];
      const G = H.H.times(H);
      const A = G.plusDiagonal(drawn([3, n, 1]).abs());
      const kinds = [
        G,
        A,
        A.plus(G).times(2),
        G.plusDiagonal(-100),
        drawn([3, n, n]),
        drawn([1, n, n]),
        A.lower(),
        A.upper(),
        A.lower().H,
      ];
      for (const M of kinds) {
        expectSame(M.times(M.solve(b)), b, 1e-3);
        expectSame(M.times(M.inverse()), identity(n, M.carriers), 1e-3);
        expectSame(M.inverse().diagonal(), matrix(context, M.inverse().toComplex()).diagonal());
      }
      expectSame(A.solve(G).diagonal(), matrix(context, A.solve(G).toComplex()).diagonal());
      expectSame(H.solve(H.times(b)), b);
      expectSame(H.H.solve(b), H.times(G.solve(b)));
      expect(warnings).toEqual([]);
    }),
  );

  test.each([
    [1, 1],
    [7, 3],
    [3, 7],
    [18, 18],
  ])(
    'decomposes %i×%i, at any rank and scale',
    inFrame((rows, columns) => {
      const full = drawn([3, rows, columns]);
      for (const A of [
        full,
        full.times(1e-12),
        full.withColumn(0, 0),
        full.column(0).times(full.row(0)),
        full.times(0),
      ]) {
        const { Q, R } = A.qr();
        expectSame(Q.times(R), A);
        expectSame(Q.H.times(Q), identity(Math.min(rows, columns)));
        expectSame(R.upper(), R, 1e-30);
        expect(Math.min(...R.diagonal().toReal())).toBeGreaterThanOrEqual(0);
        const G = A.H.times(A);
        for (const M of [G, G.times(-1)]) {
          const { values, vectors: V } = M.eigen();
          expectSame(V.timesEach(values.H).times(V.H), M);
          expectSame(V.H.times(V), identity(columns));
          expect(listed(values.row(values.argsort()))).toEqual(listed(values));
        }
      }
    }),
  );

  test('multiplies, conjugates and divides complex entries', () => {
    const complex = (shape, re, im) => matrix(context, complexArray(shape, re, im));
    const a = complex([1, 2, 1], [1, 3], [2, -4]);
    expectSame(a.times(a.H), complex([1, 2, 2], [5, -5, -5, 25], [0, 10, -10, 0]));
    expectSame(a.over(a.row(0)), complex([1, 2, 1], [1, -1], [0, -2]));
    expectSame(a.times(1e-25).over(a.times(1e-25)), real([1, 2, 1], 1, 1));
    expect([a.real(), a.conjugate().imaginary(), a.row(1).abs(), a.H.times(a)].map(listed)).toEqual([
      [1, 3],
      [-2, 4],
      [5],
      [30],
    ]);
    expect(listed(real([1, 1, 3], 0, 2, -2).over(0))).toEqual([0, 1e30, -1e30].map(Math.fround));
    expectSame(complex([1, 2, 2], [2, 0, 0, 2], [0, 1, -1, 0]).eigen().values, real([1, 2, 1], 1, 3));
  });

  test(
    'repeats every axis of length 1',
    inFrame(() => {
      const shapes = Array.from({ length: 8 }, (_, bits) => [bits & 4 ? 2 : 1, bits & 2 ? 3 : 1, bits & 1 ? 5 : 1]);
      const counting = (shape) =>
        matrix(
          context,
          Array.from({ length: shape[0] * shape[1] * shape[2] }, (_, i) => i),
          shape,
        );
      const at = ([K, R, C], k, r, c) => ((k % K) * R + (r % R)) * C + (c % C);
      for (const [a, b] of shapes.flatMap((first) => shapes.map((second) => [first, second]))) {
        const [K, R, C] = a.map((size, axis) => Math.max(size, b[axis]));
        const places = Array.from({ length: K * R * C }, (_, i) => [
          Math.floor(i / (R * C)),
          Math.floor(i / C) % R,
          i % C,
        ]);
        expect(listed(counting(a).times(100).minusEach(counting(b)))).toEqual(
          places.map((place) => 100 * at(a, ...place) - at(b, ...place)),
        );
      }
    }),
  );

  test(
    'sums, picks and replaces, with a choice for each carrier',
    inFrame(() => {
      const A = real([2, 2, 3], 1, 2, 3, 4, 5, 6, 9, 7, 8, 0, 1, 0);
      const cases = [
        [A.sum(), [21, 25]],
        [A.row(0).times(2).times(3).minus(A.row(1).times(-1)), [10, 17, 24, 54, 43, 48]],
        [A.row(0).times(2).plus(A.row(1).times(10)), [42, 54, 66, 18, 24, 16]],
        [A.times(real([1, 3, 1], 1, 0, 1).times(2)).plus(real([1, 2, 1], 1, 2)), [9, 22, 35, 2]],
        [A.sum('rows'), [5, 7, 9, 9, 8, 8]],
        [A.mean('carriers'), [5, 4.5, 5.5, 2, 3, 3]],
        [A.squaredNorm('columns'), [14, 77, 194, 1]],
        [A.squaredNorm('rows'), [17, 29, 45, 81, 50, 64]],
        [A.diagonal(), [1, 5, 9, 1]],
        [A.lower(), [1, 0, 0, 4, 5, 0, 9, 0, 0, 0, 1, 0]],
        [A.upper({ strict: true }), [0, 2, 3, 0, 0, 6, 0, 7, 8, 0, 0, 0]],
        [A.column([2, 0]), [3, 1, 6, 4, 8, 9, 0, 0]],
        [A.column(A.row(0).argmax()), [3, 6, 9, 0]],
        [A.row(0).argsort(), [0, 1, 2, 1, 2, 0]],
        [A.withRow(A.column(0).argmin(), -1), [-1, -1, -1, 4, 5, 6, 9, 7, 8, -1, -1, -1]],
        [A.row(0).above(real([1, 1, 3], 0, 0, 1)), [1, 2, 3, 0, 0, 1, 9, 7, 8, 0, 0, 1]],
        [A.column(0).beside(A.column(2)), [1, 3, 4, 6, 9, 8, 0, 0]],
        [A.column(0).map(A.sum(), (a, b) => a + b), [22, 25, 34, 25]],
      ];
      for (const [found, expected] of cases) expect(listed(found)).toEqual(expected);
    }),
  );

  test(
    'the posterior of QPSK is a hyperbolic tangent, and a decision without noise',
    inFrame(() => {
      const [z, points, noise] = [drawn([3, 5, 3]), constellationOf('qpsk', 8), drawn([3, 5, 1]).abs().plusEach(2)];
      const { mean, variance } = z.posterior(points, noise);
      const axis = (part) => part.map(noise, (value, power) => 2 * Math.tanh((4 * value) / power));
      expectSame(mean.real(), axis(z.real()));
      expectSame(mean.imaginary(), axis(z.imaginary()));
      expectSame(
        variance,
        mean.abs().map((size) => 8 - size ** 2),
      );
      expectSame(z.posterior(points, 0).mean, z.decide(points));
    }),
  );

  test.each(['qpsk', '16qam', '64qam', '256qam', '1024qam'])(
    'in %s, a sample of 0 lies evenly between the four inner points, however weak the noise',
    (modulation) => {
      const points = constellationOf(modulation);
      const { mean, variance } = real([1, 1, 1], 0).posterior(points, 1e-9);
      expect(mean.abs().toReal()[0]).toBeLessThan(1e-6);
      expectRatio(variance.toReal()[0], 2 * points.spacing ** 2, 1e-5);
    },
  );

  test(
    'a nearly singular carrier is solved in float64, with a warning',
    inFrame(() => {
      const H = real([2, 2, 2], 1, 0, 0, 1, 1, 1, 1, 1 + 2 ** -13);
      const x = real([2, 2, 1], 3, -2, 3, -2);
      expectSame(H.H.times(H).solve(H.H.times(H.times(x))), x, 1e-5);
      expectSame(H.solve(H.times(x)), x, 1e-5);
      expectRatio(
        H.H.times(H).inverse().diagonal().toReal(),
        [1, 1, 2 ** 26 * (1 + (1 + 2 ** -13) ** 2), 2 ** 27],
        1e-5,
      );
      expect(warnings).toEqual([
        expect.stringMatching(/solved in float64/),
        expect.stringMatching(/solved in float64/),
      ]);
    }),
  );

  test(
    'a singular or unusable matrix warns and gives no NaN',
    inFrame(() => {
      const [ones, b] = [matrix(context, 1, [1, 3, 3]), real([1, 3, 1], 3, 3, 3)];
      expectSame(ones.times(ones.H).solve(b), b.over(9), 1e-4);
      for (const A of [ones, ones.times(0), ones.lower({ strict: true }), ones.times(NaN), ones.times(NaN).lower()]) {
        for (const M of [A, A.H.times(A)]) {
          warnings.length = 0;
          const results = [M.solve(b), M.inverse(), M.inverse().diagonal()].map((x) => x.toComplex());
          expect(results.every(({ re, im }) => [...re, ...im].every(Number.isFinite))).toBe(true);
          expect(warnings[0]).toMatch(/is singular|holds NaN/);
        }
      }
    }),
  );

  test('asEstimate averages over time, and marks what is unusable', () => {
    const { estimate, variance } = real([1, 3, 2], 1, 2, NaN, 4, 5, 6).asEstimate(real([1, 3, 2], 1, 3, 1, 1, -1, -1));
    expect([...estimate.re]).toEqual([1, 2, 0, 0, 0, 0]);
    expect([...variance]).toEqual([2, unknownVariance, unknownVariance].map(Math.fround));
    expect(warnings).toHaveLength(1);
  });

  test(
    'writing into a result changes neither the input nor any Gram matrix',
    inFrame(() => {
      const channel = complexArray([1, 2, 1], [3, 4]);
      const [shared, H] = [kernels.gram(channel), matrix(context, channel)];
      const G = H.H.times(H);
      for (const values of [G.toComplex().re, G.toReal(), H.H.H.toComplex().re, H.asEstimate(1).estimate.re])
        values.fill(0);
      expect([[...shared.re], listed(G), [...channel.re]]).toEqual([[25], [25], [3, 4]]);
    }),
  );

  test('a matrix made before the frames holds in each of them', () => {
    const [H, b] = [drawn([1, 9, 5]), drawn([2, 5, 1])];
    const A = H.H.times(H).plusDiagonal(1);
    for (const size of [1, 40]) {
      kernels.scoped(() => {
        drawn([1, size, size]);
        expectSame(A.times(A.solve(b)), b);
      });
    }
  });

  test('errors name the operation and both shapes', () => {
    const [A, B] = [drawn([2, 3, 3]), drawn([2, 4, 2])];
    for (const name of ['plus', 'minus', 'times', 'solve', 'plusDiagonal', 'timesEach', 'over', 'above', 'beside']) {
      expect(() => A[name](B)).toThrow(`\`${name}\` cannot take 2×3×3 with 2×4×2`);
    }
    expect(() => A.times(drawn([3, 3, 3]))).toThrow(/2×3×3 with 3×3×3.*carriers/);
    for (const rho of [0.1, A.norm()]) expect(() => A.plus(rho)).toThrow(/`plusDiagonal` adds ρI/);
    expect(() => B.inverse()).toThrow(/square matrix, not 2×4×2/);
    expect(() => A.eigen()).toThrow(/Hermitian/);
    expect(() => A.row(3)).toThrow(/from 0 to 2/);
    expect(() => A.map(Math.sqrt)).toThrow(/real values/);
    expect(() => A.times(A.toComplex())).toThrow(/no matrix/);
    expect(() => matrix(kernels, A.toComplex())).toThrow(/context first/);
  });
});
