import { defineKernel } from '../../../src/api.js';
import { exampleProblem } from '../shared/tree/kernel.js';
import { ml } from './ml.plain.js';
import simd from './ml.wasm.js';

export const mlKernel = defineKernel({
  name: 'ml',
  writes: 3,
  plain: ml,
  simd,
  tolerance: 1e-4,
  example({ size, complex, real }) {
    const { problem, rows, symbols, bits } = exampleProblem(1 + (size % 3), size, complex);
    return [complex(symbols), real(rows), real(bits), size % 2, 6, 3 * size, ...problem];
  },
});
