import { constellationOf, defineKernel, modulations, plain, type ComplexArray } from '../../../../src/api.js';
import { sortUsers } from './order.plain.js';
import simd from './order.wasm.js';
import type { Problem } from './tree.plain.js';

export const sortUsersKernel = defineKernel({
  name: 'sortUsers',
  writes: 2,
  plain: sortUsers,
  simd,
  tolerance: 1e-4,
  example: ({ size, complex, real }) => [real(2 * size), complex(2 * size * size), 2, size],
});

/** A tree search's arguments for `checkKernel`, on two carriers of three symbol times, with the sizes of its results. */
export function exampleProblem(users: number, size: number, complex: (count: number) => ComplexArray) {
  const constellation = constellationOf(modulations[size % modulations.length]);
  const [rows, symbols] = [2 * users, 6 * users];
  const columns = complex(rows * users);
  for (let row = 0; row < rows; row++) {
    const diagonal = row * users + (row % users);
    columns.re.fill(0, diagonal, (row + 1) * users)[diagonal] = 2 + (row % 3);
    columns.im.fill(0, diagonal, (row + 1) * users);
  }
  const order = Float32Array.from({ length: rows }, (_, row) => (row + 1) % users);
  const problem: Problem = [columns, complex(symbols), order, 2, users, 3, ...plain.alphabetOf(constellation)];
  return { problem, rows, symbols, bits: symbols * constellation.bits };
}
