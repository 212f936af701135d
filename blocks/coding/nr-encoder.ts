import { defineBlock } from '../../src/api.js';
import { schemeOf, transportCode } from './ldpc/code/code.js';
import { encoderFor } from './ldpc/encoder.js';
import { transportParams } from './ldpc/params.js';

export const nrEncoder = defineBlock({
  type: 'nr-encoder',
  category: 'coding',
  summary: "Makes a 5G transport block of each user's bits.",
  doc: `The shared channel of 3GPP TS 38.212: a CRC, segments with a CRC each, LDPC, rate matching from a buffer without
a limit, and the bit interleaver. It does not scramble. Any payload size is taken: where the segments do not come out
even, as they do for the sizes of TS 38.214, zeros fill the last. The code and the modulation travel on in the frame.`,
  params: transportParams,
  needs: ['bits'],
  gives: ['bits', 'code', 'modulation'],
  check: (params) => void schemeOf(params),
  shape: ({ bits }, params) => ({
    bits: bits ? transportCode(bits, params).codedBits : params.codedBits,
    modulation: schemeOf(params).modulation,
  }),
  setup: ({ params }) => encoderFor((count) => transportCode(count, params)),
  process(frame, { state: encode, kernels }) {
    const { bits, code } = encode(frame.bits, kernels);
    return { bits, code, modulation: code.modulation! };
  },
});
