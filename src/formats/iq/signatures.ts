// Tells files that are not bare samples by how they start.
import { decodeText } from '../../base/decode-text.js';

interface Signature {
  readonly what: string;
  readonly kind?: 'array' | 'wav' | 'text';
}

export const headBytes = 4096;

const signatures: readonly (Signature & { readonly start: RegExp })[] = [
  { start: /^\x93NUMPY/, what: 'a .npy file', kind: 'array' },
  { start: /^MATLAB \d/, what: 'a MAT file', kind: 'array' },
  { start: /^(RIFF|RF64|BW64)....WAVE/s, what: 'a WAV file', kind: 'wav' },
  { start: /^RIFX....WAVE/s, what: 'a big-endian WAV file' },
  { start: /^riff\.\x91\xcf/, what: 'a Wave64 file' },
  { start: /^(fLaC|OggS)\0/, what: 'compressed audio' },
  { start: /^\x89HDF/, what: 'a plain HDF5 file', kind: 'array' },
  { start: /^version https:\/\/git-lfs/, what: 'a Git LFS pointer' },
];

/** Samples of a radio take both signs, so they never keep to printable ASCII for long, let alone to words and lines. */
function isText(head: Uint8Array): boolean {
  // The last character may be cut in two.
  const text = decodeText(head).slice(0, -1);
  const foreign = text.replace(/[ -~\t\r\n]/g, '');
  const hasFields = /[\w.)"][,; \t\r\n]/.test(text);
  return text.length >= 7 && hasFields && foreign.length <= text.length / 10 && !/\p{Cc}/u.test(foreign);
}

export function signatureOf(bytes: Uint8Array): Signature | undefined {
  const head = Buffer.from(bytes.subarray(0, headBytes));
  const known = signatures.find(({ start }) => start.test(head.toString('latin1', 0, 32)));
  return known ?? (isText(head) ? { what: 'text', kind: 'text' } : undefined);
}
