import { defineKernel } from '../../../../src/api.js';
import * as plain from './gain.plain.js';
import simd from './gain.wasm.js';

export const sumEnergies = defineKernel({
  name: 'sumEnergies',
  writes: 1,
  plain: plain.sumEnergies,
  simd,
  example: ({ size, complex }) => [new Float64Array(4 * size), complex(4 * size ** 2), 4 * size, 4 * size ** 2 - 1],
});

export const smoothSums = defineKernel({
  name: 'smoothSums',
  writes: 1,
  plain: plain.smoothSums,
  simd,
  example: ({ size, real }) => [new Float64Array(4 * size), Float64Array.from(real(8 * size)), real(size), size, size],
});

export const scaleByKnots = defineKernel({
  name: 'scaleByKnots',
  writes: 1,
  plain: plain.scaleByKnots,
  simd,
  example: ({ size, complex }) => [complex(4 * size ** 2), complex(4 * size ** 2), complex(size + 1), 4 * size, size],
});
