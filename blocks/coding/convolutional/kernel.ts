import { defineKernel, type Random } from '../../../src/api.js';
import * as plain from './viterbi.plain.js';
import simd from './viterbi.wasm.js';

const softValues = (length: number, random: Random) => Int16Array.from({ length }, () => random.integer(1023) - 511);

export const soften = defineKernel({
  name: 'soften',
  writes: 1,
  plain: plain.soften,
  simd,
  example: ({ size, complex }) => [new Int16Array(size ** 2), complex(size ** 2).re, 512, size ** 2],
});

export const gather = defineKernel({
  name: 'gather',
  writes: 1,
  plain: plain.gather,
  simd,
  example({ size, random }) {
    const places = Int32Array.from({ length: size }, () => random.integer(size + 1) - 1);
    return [new Int16Array(size ** 2), softValues(size ** 2, random), places, size, size, size];
  },
});

export const bestPath = defineKernel({
  name: 'bestPath',
  writes: 1,
  plain: plain.bestPath,
  simd,
  example({ size, random }) {
    const steps = size ** 2 + 6;
    return [new Uint8Array(steps), softValues(2 * steps, random), steps];
  },
});
