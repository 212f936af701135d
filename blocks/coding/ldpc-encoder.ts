import { defineBlock, param } from '../../src/api.js';
import { checkCodeword, codewordCode } from './ldpc/code/code.js';
import { encoderFor } from './ldpc/encoder.js';
import { codedBits, codewordParams } from './ldpc/params.js';

export const ldpcEncoder = defineBlock({
  type: 'ldpc-encoder',
  category: 'coding',
  summary: "Makes one 5G LDPC codeword of each user's bits.",
  doc: `The code and the rate matching of 3GPP TS 38.212 at redundancy version 0, with no CRC, for up to 8448 bits. The base
graph and the lifting are chosen as there, but over 3840 bits always take base graph 1. Bits are repeated below the
graph's own rate, 1/3 or 1/5. The code travels on in the field \`code\`, so the decoder need not repeat it.`,
  params: { codedBits: param.integer(codedBits), ...codewordParams },
  needs: ['bits'],
  gives: ['bits', 'code'],
  mayGive: ['modulation'],
  willGive: ({ modulation }) => (modulation ? ['modulation'] : []),
  check: checkCodeword,
  shape({ bits }, params) {
    if (bits) codewordCode(bits, params);
    return { bits: params.codedBits, modulation: params.modulation };
  },
  setup: ({ params }) => encoderFor((count) => codewordCode(count, params)),
  process({ bits }, { params: { modulation }, state: encode, kernels }) {
    const encoded = encode(bits, kernels);
    return modulation ? { ...encoded, modulation } : encoded;
  },
});
