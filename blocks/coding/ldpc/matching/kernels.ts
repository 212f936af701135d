import { defineKernel } from '../../../../src/api.js';
import { exampleBits } from '../../../shared/bits/bits.js';
import { exampleCode } from '../code/example.js';
import * as plain from './matching.plain.js';
import simd from './matching.wasm.js';

export const selectBits = defineKernel({
  name: 'selectBits',
  writes: 1,
  plain: plain.select<Uint8Array>,
  simd,
  example({ size, random }) {
    const { runs, sentBits, width, length } = exampleCode(size);
    return [new Uint8Array(sentBits), exampleBits(length, random), runs, sentBits, [width, 2, 1][size % 3]];
  },
});

export const selectLlrs = defineKernel({
  name: 'selectLlrs',
  writes: 1,
  plain: plain.select<Float32Array>,
  simd,
  example({ size, real }) {
    const { runs, sentBits, width, length } = exampleCode(size);
    return [real(sentBits), real(length), runs, sentBits, [width, 2, 1][size % 3]];
  },
});

export const recover = defineKernel({
  name: 'recover',
  writes: 1,
  plain: plain.recover,
  simd,
  example({ size, real, complex }) {
    const { runs, sentBits, width, length } = exampleCode(size);
    return [real(length), complex(sentBits).re, runs, sentBits, [width, 2, 1][size % 3], length];
  },
});

export const sumOfMagnitudes = defineKernel({
  name: 'sumOfMagnitudes',
  writes: 0,
  plain: plain.sumOfMagnitudes,
  simd,
  example: ({ size, complex }) => [complex(size ** 2).re, size ** 2, 0.7],
});
