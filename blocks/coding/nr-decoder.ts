import { defineBlock } from '../../src/api.js';
import { llrLayoutFields, llrsByUser } from '../shared/llrs/llrs.js';
import { transportCode, type TransportSettings } from './ldpc/code/code.js';
import { effortParams, payloadBits, transportParams } from './ldpc/params.js';
import { decodedShape, decoderFor, expectWholeCode, knowsCode } from './ldpc/receiving.js';

function statedCode(params: TransportSettings & { payloadBits?: number }) {
  const { payloadBits, codedBits, modulation, rate, mcs, rv, layers } = params;
  expectWholeCode({ payloadBits, codedBits, modulation, rate, mcs: mcs !== undefined, rv, layers: layers > 1 });
  return payloadBits ? transportCode(payloadBits, params) : undefined;
}

export const nrDecoder = defineBlock({
  type: 'nr-decoder',
  category: 'coding',
  summary: 'Decodes the transport blocks of `nr-encoder`, and checks their CRC.',
  doc: `Decodes each codeword as \`ldpc-decoder\` does, and gives each user's payload as \`bits\`. \`crcOk\` is 1 for a user
whose transport block's CRC holds. Each frame is decoded alone, so a redundancy version other than 0 needs a low rate.

The code comes with the frame. For LLRs from elsewhere, set \`payloadBits\` and the parameters of \`nr-encoder\`.`,
  params: { ...effortParams, payloadBits, ...transportParams },
  needs: ['llr'],
  uses: ['code', ...llrLayoutFields],
  gives: ['bits', 'crcOk'],
  check: (params) => void statedCode(params),
  checkInput: knowsCode,
  shape: (input, params) => decodedShape(input, statedCode(params)),
  setup: ({ params }) => decoderFor(['nr'], statedCode(params)),
  process(frame, context) {
    const { params, kernels, state: decoderOf } = context;
    const decoder = decoderOf(frame.code, context);
    const { values } = llrsByUser(kernels, frame, decoder.code.codedBits);
    const { bits, crcOk } = decoder.decode(kernels, values, params);
    return { bits, crcOk };
  },
});
