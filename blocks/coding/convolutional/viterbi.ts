import { defineBlock, InputError } from '../../../src/api.js';
import { llrLayoutFields, llrsByUser } from '../../shared/llrs/llrs.js';
import { tailBits, type ConvolutionalCode } from './code.js';
import { decode } from './decode.js';

export const viterbi = defineBlock({
  type: 'viterbi',
  category: 'coding',
  summary: 'The maximum-likelihood decoder for `conv-encoder`.',
  doc: `It finds the block whose coded bits c have the largest Σ (2c − 1)·LLR, tracing back from the tail over the whole
block. The rate and the length come with the frame. The result does not depend on the scale of the LLRs: each user's are
rounded to 10 bits, with their median between 32 and 64. Path metrics have 16 bits, and cannot overflow at any length.`,
  needs: ['llr', 'code'],
  uses: llrLayoutFields,
  gives: ['bits'],
  shape: () => ({ bits: undefined }),
  process(frame, { kernels }) {
    const { kind, payloadBits, codedBits, rate } = frame.code as ConvolutionalCode;
    if (kind !== 'convolutional')
      throw new InputError(`it decodes what \`conv-encoder\` gives, not the code \`${kind}\``);
    const { users, values: llr } = llrsByUser(kernels, frame, codedBits);
    const values = kernels.blank(Uint8Array, users * payloadBits);
    for (let user = 0; user < users; user++) {
      const own = llr.subarray(user * codedBits, (user + 1) * codedBits);
      const decoded = decode(kernels, own, { steps: payloadBits + tailBits, rate });
      values.set(decoded.subarray(0, payloadBits), user * payloadBits);
    }
    return { bits: { shape: [users, payloadBits] as const, values } };
  },
});
