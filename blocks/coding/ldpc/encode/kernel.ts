import { defineKernel } from '../../../../src/api.js';
import { exampleBits } from '../../../shared/bits/bits.js';
import { exampleCode } from '../code/example.js';
import { addParity as plain } from './encode.plain.js';
import simd from './encode.wasm.js';

export const addParity = defineKernel({
  name: 'addParity',
  writes: 1,
  plain,
  simd,
  example({ size, random }) {
    const { solved, rows, columns, lifting, length } = exampleCode(size);
    return [exampleBits(length, random), solved, rows, columns, lifting];
  },
});
