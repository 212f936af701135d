import type { Bits, Kernels } from '../../../src/api.js';
import { expectBits } from '../../shared/bits/bits.js';
import { placed } from '../shared/placed.js';
import type { LdpcCode } from './code/code.js';
import { layoutsOf, type Layout } from './code/layout.js';
import { addParity } from './encode/kernel.js';
import { selectBits } from './matching/kernels.js';
import { segment } from './transport-block.js';

function encodeBlock(
  kernels: Kernels,
  sent: Uint8Array,
  payload: Uint8Array,
  code: LdpcCode,
  layouts: readonly Layout[],
  word: Uint8Array,
) {
  const { messageBits, lifting } = code;
  const messages = segment(kernels, payload, code);
  let start = 0;
  layouts.forEach(({ solved, rows, columns, runs, sentBits, width }, i) => {
    word.fill(0, messageBits).set(messages.subarray(i * messageBits, (i + 1) * messageBits));
    addParity(kernels, word, placed(kernels, solved), rows, columns, lifting);
    selectBits(kernels, sent.subarray(start, (start += sentBits)), word, placed(kernels, runs), sentBits, width);
  });
}

/** Encodes each user's bits, with the code that `codeFor` gives for their count. */
export function encoderFor(codeFor: (payloadBits: number) => LdpcCode) {
  let last: { code: LdpcCode; layouts: readonly Layout[] } | undefined;
  return (bits: Bits, kernels: Kernels): { bits: Bits; code: LdpcCode } => {
    expectBits(kernels, bits);
    const [users, count] = bits.shape;
    if (last?.code.payloadBits !== count) {
      const code = codeFor(count);
      last = { code, layouts: layoutsOf(code) };
    }
    const { code, layouts } = last;
    const values = kernels.blank(Uint8Array, users * code.codedBits);
    const word = kernels.blank(Uint8Array, layouts.at(-1)!.columns * code.lifting);
    for (let user = 0; user < users; user++) {
      const payload = bits.values.subarray(user * count, (user + 1) * count);
      encodeBlock(kernels, values.subarray(user * code.codedBits), payload, code, layouts, word);
    }
    return { bits: { shape: [users, code.codedBits], values }, code };
  };
}
