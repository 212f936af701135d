// Others' encoder outputs, bit for bit.
import { readFileSync } from 'node:fs';
import { ldpcEncoder, nrEncoder } from 'rxsdr';
import { kernelsFor } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';
import { mcsOf } from '../../../blocks/coding/ldpc/code/mcs.js';
import { appendCrc, crcs } from '../../../blocks/coding/ldpc/crc/crc.js';
import { lacksPublicData, publicData } from '../../support/machine.js';
import { encoded } from './support.js';

const linesOf = (path) => readFileSync(publicData(path), 'utf8').trim().split('\n');
const vectors = (name) => linesOf(`vectors/nr/${name}.jsonl`).map((line) => JSON.parse(line));
const bitsIn = (hex, count) => {
  const bytes = Buffer.from(hex, 'hex');
  return Uint8Array.from({ length: count }, (_, i) => (bytes[i >> 3] >> (7 - (i & 7))) & 1);
};
const modulations = { 1: 'bpsk', 2: 'qpsk', 4: '16qam', 6: '64qam', 8: '256qam' };
const kernels = kernelsFor('simd');

describe.skipIf(lacksPublicData())('the public vectors', () => {
  test('every lifting of both base graphs', async () => {
    for (const { bg, z, k, n, input, output } of vectors('ldpc_encode_matlab')) {
      const { bits } = await encoded(ldpcEncoder, { codedBits: n, baseGraph: bg, lifting: z }, bitsIn(input, k));
      expect(Buffer.compare(bits.values, bitsIn(output, n)), `graph ${bg}, Z = ${z}`).toBe(0);
    }
  });

  test('transport blocks, at each redundancy version', async () => {
    for (const { name, a, rate, qm, layers, g, rv, input, output, ...sizes } of vectors('transport_block_matlab')) {
      for (const [i, codedBits] of g.entries()) {
        const params = { codedBits, rate, layers, modulation: modulations[qm], rv: rv[i] };
        const { bits, code } = await encoded(nrEncoder, params, bitsIn(input, a));
        expect(code).toMatchObject({ baseGraph: sizes.bg, lifting: sizes.z, codewords: sizes.blocks });
        expect(Buffer.compare(bits.values, bitsIn(output[i], codedBits)), `${name}, rv ${rv[i]}`).toBe(0);
      }
    }
  });

  test('the CRCs that a transport block has', () => {
    const known = vectors('crc_sionna').filter(({ crc }) => crc in crcs);
    expect(known).toHaveLength(3);
    for (const { crc, bits: count, input, parity_bits: length, parity } of known) {
      const bits = bitsIn(input, count + length);
      appendCrc(kernels, bits, count, crcs[crc]);
      expect(bits.slice(count)).toEqual(bitsIn(parity, length));
    }
  });

  test('the MCS tables', () => {
    for (const line of linesOf('standards/nr_mcs.csv').slice(1)) {
      const [table, index, qm, rate] = line.split(',').map(Number);
      expect(mcsOf(index, table)).toEqual({ modulation: modulations[qm], rate: rate / 1024 });
    }
  });
});
