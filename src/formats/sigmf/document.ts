import { InputError, messageOf } from '../../base/errors.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** JSON starts with an ASCII character, so without a byte-order mark a zero byte shows UTF-16 and its order. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** The JSON object of a metadata or collection file. */
export function parseDocument(bytes: Uint8Array, file: string, warn: (message: string) => void): JsonObject {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
    const cause = text.trim() ? messageOf(error).replace(/[\s\p{Cc}]+/gu, ' ') : 'it is empty';
    throw new InputError(`SigMF metadata must be JSON, and this is not: ${cause}`, { file, line });
  }
  if (!isObject(document)) throw new InputError('SigMF metadata must be a JSON object', { file });
  if (encoding !== 'utf-8') warn('it is UTF-16, where SigMF asks for UTF-8');
  else if (text.includes('\ufffd')) warn('it is not valid UTF-8, so some letters of its texts are lost');
  return document;
}
