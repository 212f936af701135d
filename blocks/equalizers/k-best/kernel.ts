import { defineKernel } from '../../../src/api.js';
import { exampleProblem } from '../shared/tree/kernel.js';
import { kBest } from './k-best.plain.js';
import simd from './k-best.wasm.js';

export const kBestKernel = defineKernel({
  name: 'kBest',
  writes: 3,
  plain: kBest,
  simd,
  tolerance: 1e-4,
  example({ size, complex, real }) {
    const { problem, rows, symbols, bits } = exampleProblem(1 + (size % 6), size, complex);
    return [complex(symbols), real(rows), real(bits), size, ...problem];
  },
});
