import { defineKernel, InputError, type Bits, type Kernels, type Random } from '../../../src/api.js';
import * as plain from './bits.plain.js';
import simd from './bits.wasm.js';

export const exampleBits = (count: number, random: Random): Uint8Array =>
  Uint8Array.from({ length: count }, () => random.integer(2));

export const unpack = defineKernel({
  name: 'unpack',
  writes: 1,
  plain: plain.unpack,
  simd,
  example: ({ size, random }) => [
    new Uint8Array(7 * size),
    Uint32Array.from({ length: size }, () => random.uint32()),
    7 * size,
  ],
});

export const largest = defineKernel({
  name: 'largest',
  writes: 0,
  plain: plain.largest,
  simd,
  example: ({ size, random }) => [Uint8Array.from({ length: size }, () => random.integer(256)), size],
});

export const countDifferences = defineKernel({
  name: 'countDifferences',
  writes: 1,
  plain: plain.countDifferences,
  simd,
  example: ({ size, random }) => [
    new Int32Array(size),
    exampleBits(size ** 2, random),
    exampleBits(size ** 2, random),
    size,
    size,
  ],
});

export function drawBits(kernels: Kernels, count: number, random: Random): Uint8Array {
  const words = kernels.blank(Uint32Array, Math.ceil(count / 32));
  for (let i = 0; i < words.length; i++) words[i] = random.uint32();
  const values = kernels.blank(Uint8Array, count);
  unpack(kernels, values, words, count);
  return values;
}

/** Refuses what a kernel could not safely take for bits. */
export function expectBits(kernels: Kernels, { shape, values }: Bits, field = 'bits'): void {
  if (
    !(values instanceof Uint8Array) ||
    shape?.length !== 2 ||
    values.length !== shape[0] * shape[1] ||
    !values.length
  ) {
    throw new InputError(`\`${field}\` must be { shape: [users, count], values } with a Uint8Array of that size`);
  }
  const most = largest(kernels, values, values.length);
  if (most > 1) throw new InputError(`\`${field}\` holds the value ${most}; give one bit a byte, 0 or 1`);
}
