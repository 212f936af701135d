import { defineKernel, type Kernels } from '../../../src/api.js';
import * as plain from './samples.plain.js';
import simd from './samples.wasm.js';

/** A copy of a table in the frame's memory. One that lies outside slows the whole call of a kernel. */
export function placed<T extends Float32Array | Int32Array>(kernels: Kernels, table: T): T {
  const copy = kernels.blank(table.constructor as Float32ArrayConstructor, table.length);
  copy.set(table);
  return copy as T;
}

export const repetitions = defineKernel({
  name: 'repetitions',
  writes: 1,
  plain: plain.repetitions,
  simd,
  example: ({ size, complex, real }) => [real(3 * size), complex(2 * 16 * (size + 1)), 2, size],
});

export const matchTraining = defineKernel({
  name: 'matchTraining',
  writes: 1,
  plain: plain.matchTraining,
  simd,
  example: ({ size, complex }) => [complex(2 * 8 * size), complex(2 * (8 * size + 64)), complex(64), 2, 8 * size],
});

export const moments = defineKernel({
  name: 'moments',
  writes: 1,
  plain: plain.moments,
  simd,
  example: ({ size, complex, real }) => [real(2 * 5), complex(2 * (4 * size + 3)), 2, 4 * size + 3, 3, 4 * size],
});

export const rectify = defineKernel({
  name: 'rectify',
  writes: 1,
  plain: plain.rectify,
  simd,
  example: ({ size, complex, real }) => [complex(3 * size), real(3 * 4), 3, size],
});

export const cutWindows = defineKernel({
  name: 'cutWindows',
  writes: 1,
  plain: plain.cutWindows,
  simd,
  example({ size, complex, random }) {
    const starts = Int32Array.from({ length: size }, () => random.integer(100));
    return [complex(2 * size * 64), complex(2 * 164), starts, 2, 164, size];
  },
});

export const pickCarriers = defineKernel({
  name: 'pickCarriers',
  writes: 1,
  plain: plain.pickCarriers,
  simd,
  tolerance: 1e-4,
  example({ size, complex, real }) {
    const carriers = Int32Array.of(-3, 1, 7);
    return [complex(3 * 2 * size), complex(2 * size * 64), carriers, real(2), real(size), real(size), 3, 2, size];
  },
});

export const keepStrongTerms = defineKernel({
  name: 'keepStrongTerms',
  writes: 1,
  plain: plain.keepStrongTerms,
  simd,
  example: ({ size, complex }) => [complex(4 * size), complex(16 * size ** 2).re, 4 * size, size],
});
