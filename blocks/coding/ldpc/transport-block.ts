// From a payload to its codewords' messages and back: TS 38.212, sections 7.2.1 and 5.2.2.
import type { Kernels } from '../../../src/api.js';
import { crcBitsOf, type LdpcCode } from './code/code.js';
import { appendCrc, crcHolds, crcs } from './crc/crc.js';

const wholeCrc = (length: number) => (length === 16 ? crcs['16'] : crcs['24A']);

/** The codewords' messages, end to end. Zeros fill the last where the bits do not share out evenly. */
export function segment(kernels: Kernels, payload: Uint8Array, code: LdpcCode): Uint8Array {
  const { payloadBits, codewords, messageBits } = code;
  const { whole, each } = crcBitsOf(code);
  if (!whole) return payload;
  const messages = kernels.blank(Uint8Array, codewords * messageBits).fill(0, payloadBits);
  messages.set(payload);
  appendCrc(kernels, messages, payloadBits, wholeCrc(whole));
  const share = messageBits - each;
  for (let i = codewords - 1; each && i >= 0; i--) {
    messages.copyWithin(i * messageBits, i * share, (i + 1) * share);
    appendCrc(kernels, messages.subarray(i * messageBits, (i + 1) * messageBits), share, crcs['24B']);
  }
  return messages;
}

/** Moves the payload to the start of `messages`, and says whether the CRC on the whole of it holds. */
export function desegment(kernels: Kernels, messages: Uint8Array, code: LdpcCode): boolean {
  const { payloadBits, codewords, messageBits } = code;
  const { whole, each } = crcBitsOf(code);
  const share = messageBits - each;
  for (let i = 1; i < codewords; i++) messages.copyWithin(i * share, i * messageBits, i * messageBits + share);
  return !whole || crcHolds(kernels, messages, payloadBits, wholeCrc(whole));
}
