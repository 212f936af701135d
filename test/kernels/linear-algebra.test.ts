import fc from 'fast-check';
import { complexArray, view } from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { KeyedRandom } from '../../src/base/keyed-random.js';
import { kernelsFor } from 'rxsdr/testing';
import { backends, expectRatio, expectSamples } from '../support/frames.js';

const random = new KeyedRandom(1, 'matrices');
const matrix = (...shape) => kernelsFor('ts').gaussian(shape, 1, random);

/** Builds an array from its definition: `element` returns [re, im]. */
function tabulate(shape, element) {
  const result = complexArray(shape);
  const { re, im } = view(result);
  for (let k = 0; k < shape[0]; k++) {
    for (let i = 0; i < shape[1]; i++) {
      for (let j = 0; j < shape[2]; j++) element(k, i, j).forEach((part, n) => [re, im][n].set(k, i, j, part));
    }
  }
  return result;
}

const at = ({ shape, re, im }, k, i, j) => [re, im].map((plane) => plane[(k * shape[1] + i) * shape[2] + j]);
const adjoint = (a) =>
  tabulate([a.shape[0], a.shape[2], a.shape[1]], (k, i, j) => [at(a, k, j, i)[0], -at(a, k, j, i)[1]]);
const times = (a, b) =>
  tabulate([a.shape[0], a.shape[1], b.shape[2]], (k, i, j) => {
    let [re, im] = [0, 0];
    for (let n = 0; n < a.shape[2]; n++) {
      const [[p, q], [x, y]] = [at(a, k, i, n), at(b, k, n, j)];
      [re, im] = [re + p * x - q * y, im + p * y + q * x];
    }
    return [re, im];
  });
const diagonalOf = (a) => a.re.filter((_, i) => Math.floor(i / a.shape[2]) % a.shape[1] === i % a.shape[2]);

const size = (max) => fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max }));
// Larger products take another path.
const examples = [
  [7, 9, 8, 4],
  [5, 8, 4, 1],
  [4, 1, 1, 1],
  [6, 3, 5, 3],
  [2, 33, 37, 35],
  [1, 40, 32, 32],
  [2, 13, 12, 41],
  [1, 50, 44, 1],
  [1, 35, 46, 38],
];
const forAnySizes = (check) =>
  fc.assert(fc.property(size(9), size(21), size(21), size(21), check), { seed: 7, numRuns: 80, examples });

describe.each(backends)('on %s', (backend) => {
  const kernels = kernelsFor(backend);
  // Memory that is handed out again holds NaN, so a kernel that reads beyond its arrays shows.
  const onDirtyMemory = (task) => {
    kernels.scoped(() => void kernels.real(2 ** 18, NaN));
    return kernels.scoped(task);
  };

  test('products follow their definitions at any size', () => {
    expect.hasAssertions();
    forAnySizes((carriers, rows, columns, length) => {
      const [a, x, y] = [
        matrix(carriers, rows, columns),
        matrix(carriers, columns, length),
        matrix(carriers, rows, length),
      ];
      expectSamples(
        onDirtyMemory(() => kernels.multiply(a, x)),
        times(a, x),
        2e-5,
      );
      expectSamples(
        onDirtyMemory(() => kernels.multiplyAdjoint(a, y)),
        times(adjoint(a), y),
        2e-5,
      );
      expectSamples(
        onDirtyMemory(() => kernels.gram(a)),
        times(adjoint(a), a),
        2e-5,
      );
      expectRatio(
        onDirtyMemory(() => kernels.columnEnergies(a)),
        diagonalOf(times(adjoint(a), a)),
        1e-5,
      );
      expectRatio(
        onDirtyMemory(() => kernels.rowEnergies(a)),
        diagonalOf(times(a, adjoint(a))),
        1e-5,
      );
    });
  });

  test('the factorization inverts G + Λ at any size', () => {
    expect.hasAssertions();
    forAnySizes((carriers, rows, users) => {
      const a = matrix(carriers, rows, users);
      const gram = times(adjoint(a), a);
      const ridge = Float32Array.from({ length: carriers * users }, () => 1 + random.uniform());
      const { inverseRoot, inverseDiagonal, bias } = onDirtyMemory(() => kernels.factorize(gram, ridge));
      const inverse = times(adjoint(inverseRoot), inverseRoot);
      const loaded = tabulate(gram.shape, (k, i, j) =>
        i === j ? [at(gram, k, i, i)[0] + ridge[k * users + i], 0] : at(gram, k, i, j),
      );
      expectSamples(
        times(inverse, loaded),
        tabulate(gram.shape, (_, i, j) => [Number(i === j), 0]),
        1e-4,
      );
      expectRatio(inverseDiagonal, diagonalOf(inverse), 1e-5);
      expectRatio(bias, diagonalOf(times(inverse, gram)), 1e-3);
    });
  });

  test('the ridge solution meets its normal equations on every route', () => {
    expect.hasAssertions();
    forAnySizes((carriers, antennas, users, length) => {
      const [H, y] = [matrix(carriers, antennas, users), matrix(carriers, antennas, length)];
      const { solution, inverseDiagonal, bias, inflation } = onDirtyMemory(() => kernels.solveRidge(H, y, 2));
      const G = times(adjoint(H), H);
      expectSamples(kernels.add(times(G, solution), solution, 2), times(adjoint(H), y), 1e-4);
      const factors = kernelsFor('ts').factorize(G, new Float32Array(carriers * users).fill(2));
      expectRatio(
        [...inverseDiagonal, ...bias, ...inflation],
        [...factors.inverseDiagonal, ...factors.bias, ...factors.inflation],
        1e-4,
      );
    });
  });

  test('a singular matrix is reported, for its own carrier only', () => {
    const gram = complexArray([2, 2, 2], [1, 1, 1, 1, 2, 0, 0, 2]);
    const { inflation } = kernels.factorize(gram, new Float32Array(4));
    expect(inflation[0]).toBeGreaterThan(1e6);
    expect(inflation[1]).toBeCloseTo(1, 5);
  });

  test('arrays of the wrong shape are refused', () => {
    expect(() => kernels.multiply(matrix(1, 2, 3), matrix(1, 2, 1))).toThrow('1×2×1 where it needs 1×3×1');
    expect(() => kernels.gram({ ...matrix(1, 2, 2), shape: [1, 3, 3] })).toThrow('4 values where it needs 9');
  });

  test('arrays stay whole when memory has to grow', () => {
    const small = matrix(1, 3, 3);
    const { before, after } = kernels.scoped(() => {
      const before = kernels.add(small, small);
      kernels.gram(kernels.gaussian([1, 1500, 300], 1, random));
      kernels.complex([1, 2048, 2048]);
      return { before, after: kernels.add(before, small, -1) };
    });
    expect(before.re).toEqual(small.re.map((value) => 2 * value));
    expect(after).toEqual(small);
  });
});
