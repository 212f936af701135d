import { defineBlock, InputError, param } from '../../src/api.js';
import { llrLayoutFields, llrsByUser } from '../shared/llrs/llrs.js';
import { checkCodeword, codewordCode, type CodewordSettings } from './ldpc/code/code.js';
import { codedBits, codewordParams, effortParams, payloadBits } from './ldpc/params.js';
import { decodedShape, decoderFor, expectWholeCode, knowsCode } from './ldpc/receiving.js';

function statedCode(params: Partial<CodewordSettings> & { payloadBits?: number }) {
  const { payloadBits, codedBits, modulation, baseGraph, lifting } = params;
  expectWholeCode({ payloadBits, codedBits, modulation, baseGraph, lifting });
  if (!payloadBits) return undefined;
  if (!codedBits) throw new InputError('`payloadBits` needs `codedBits` beside it');
  checkCodeword(params);
  return codewordCode(payloadBits, { ...params, codedBits });
}

export const ldpcDecoder = defineBlock({
  type: 'ldpc-decoder',
  category: 'coding',
  summary: 'Decodes the codewords of `ldpc-encoder`.',
  doc: `Takes \`llr\`, ln P(1)/P(0), from \`demap\`, a detector or a \`dataset\`, and gives each user's payload as \`bits\`.
\`min-sum\` is layered, so one of its iterations does about as much as two of \`sum-product\`.

The code comes with the frame. For LLRs from elsewhere, set \`payloadBits\` and the parameters of \`ldpc-encoder\`.`,
  params: {
    ...effortParams,
    payloadBits,
    codedBits: param.integer({ ...codedBits, optional: true }),
    ...codewordParams,
  },
  needs: ['llr'],
  uses: ['code', ...llrLayoutFields],
  gives: ['bits'],
  check: (params) => void statedCode(params),
  checkInput: knowsCode,
  shape: (input, params) => decodedShape(input, statedCode(params)),
  setup: ({ params }) => decoderFor(['ldpc'], statedCode(params)),
  process(frame, context) {
    const { params, kernels, state: decoderOf } = context;
    const decoder = decoderOf(frame.code, context);
    const { values } = llrsByUser(kernels, frame, decoder.code.codedBits);
    return { bits: decoder.decode(kernels, values, params).bits };
  },
});
