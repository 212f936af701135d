import { readFile } from 'node:fs/promises';
import { InputError, messageOf } from '../../base/errors.js';
import { numberFiles } from '../../base/read-numbers.js';
import { openArrayFile } from './open.js';

async function fromArray(path: string): Promise<number[]> {
  const { shape, re, im } = (await openArrayFile(path)).pick().readFloat64();
  if (shape.filter((size) => size > 1).length > 1 || im.some(Boolean)) {
    throw new InputError('must hold one list of real numbers', { file: path });
  }
  return [...re];
}

async function fromText(path: string): Promise<number[]> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    throw new InputError(`cannot be read (${messageOf(error)})`, { file: path });
  });
  const words = text.replace(/[#%].*/g, '').match(/[^\s,;[\]]+/g) ?? [];
  return words.map(Number);
}

numberFiles.read = async (path) => {
  const numbers = await (/\.(npy|npz|mat)$/i.test(path) ? fromArray : fromText)(path);
  if (numbers.length > 0 && numbers.every(Number.isFinite)) return numbers;
  throw new InputError(
    'must hold finite real numbers: as text with spaces or commas between, or in .npy, .npz or .mat',
    { file: path },
  );
};
