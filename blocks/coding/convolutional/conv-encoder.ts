import { defineBlock, param } from '../../../src/api.js';
import { expectBits } from '../../shared/bits/bits.js';
import { codedLength, convolutionalRates, encode, tailBits, type ConvolutionalCode } from './code.js';

export const convEncoder = defineBlock({
  type: 'conv-encoder',
  category: 'coding',
  summary: 'The convolutional code of constraint length 7, with a tail and the puncturing of 802.11.',
  doc: `Each bit gives A and then B, by the generators 133 and 171 in octal, from state 0. Six zeros follow each user's
block. Of A₀ B₀ A₁ B₁ …, rate 2/3 sends A₀ B₀ A₁, rate 3/4 A₀ B₀ A₁ B₂, and rate 5/6 A₀ B₀ A₁ B₂ A₃ B₄, over and over.
So n bits become ⌈(n + 6)/rate⌉, and Eb/N0 counts the tail as overhead.`,
  params: { rate: param.choice(convolutionalRates, { default: '1/2', description: 'The rate, without the tail.' }) },
  needs: ['bits'],
  gives: ['bits', 'code'],
  shape: ({ bits }, { rate }) => ({ bits: bits && codedLength(bits + tailBits, rate) }),
  process({ bits }, { params: { rate }, kernels }) {
    expectBits(kernels, bits);
    const [users, payloadBits] = bits.shape;
    const codedBits = codedLength(payloadBits + tailBits, rate);
    const values = kernels.blank(Uint8Array, users * codedBits);
    const block = kernels.blank(Uint8Array, payloadBits + tailBits).fill(0, payloadBits);
    for (let user = 0; user < users; user++) {
      block.set(bits.values.subarray(user * payloadBits, (user + 1) * payloadBits));
      values.set(encode(block, rate), user * codedBits);
    }
    const code: ConvolutionalCode = { kind: 'convolutional', payloadBits, codedBits, rate };
    return { bits: { shape: [users, codedBits] as const, values }, code };
  },
});
