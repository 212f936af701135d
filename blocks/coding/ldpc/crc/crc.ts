import { defineKernel, type Kernels } from '../../../../src/api.js';
import { exampleBits } from '../../../shared/bits/bits.js';
import { remainder as plain } from './crc.plain.js';
import simd from './crc.wasm.js';

export const remainder = defineKernel({
  name: 'remainder',
  writes: 0,
  plain,
  simd,
  tolerance: 0,
  example: ({ size, random }) => [exampleBits(size ** 2, random), size ** 2, 0x864cfb, 24],
});

type Crc = readonly [polynomial: number, length: number];

/** TS 38.212, section 5.1. */
export const crcs = { '16': [0x1021, 16], '24A': [0x864cfb, 24], '24B': [0x800063, 24] } satisfies Record<string, Crc>;

/** Writes the CRC of the first `count` bits behind them. */
export function appendCrc(kernels: Kernels, bits: Uint8Array, count: number, [polynomial, length]: Crc): void {
  const parity = remainder(kernels, bits, count, polynomial, length);
  for (let i = 0; i < length; i++) bits[count + i] = (parity >> (length - 1 - i)) & 1;
}

/** Whether the first `count` bits are followed by their CRC. */
export const crcHolds = (kernels: Kernels, bits: Uint8Array, count: number, [polynomial, length]: Crc): boolean =>
  remainder(kernels, bits, count + length, polynomial, length) === 0;
