import { defineKernel } from '../../../src/api.js';
import { exampleProblem } from '../shared/tree/kernel.js';
import { mmseSic } from './mmse-sic.plain.js';
import simd from './mmse-sic.wasm.js';

export const mmseSicKernel = defineKernel({
  name: 'mmseSic',
  writes: 2,
  plain: mmseSic,
  simd,
  tolerance: 1e-4,
  example({ size, complex, real }) {
    const { problem, rows, symbols } = exampleProblem(size, size, complex);
    return [complex(symbols), real(rows), ...problem];
  },
});
