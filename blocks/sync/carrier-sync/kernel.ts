import { defineKernel } from '../../../src/api.js';
import * as plain from './decisions.plain.js';
import simd from './decisions.wasm.js';

export const sumDecisions = defineKernel({
  name: 'sumDecisions',
  writes: 1,
  plain: plain.sumDecisions,
  simd,
  example: ({ size, complex }) => [
    new Float64Array(4 * size),
    complex(4 * size ** 2),
    [0, 1, 2, 4, 8][size % 5],
    4 * size,
    4 * size ** 2,
  ],
});
