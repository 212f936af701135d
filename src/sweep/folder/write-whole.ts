import { closeSync, fsyncSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { messageOf } from '../../base/errors.js';
import { replaceFile } from '../../formats/replace-file.js';

const batchLength = 2 ** 16;

/** Joins small pieces of text, to spare system calls. */
export function* batched(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    if ((batch += piece).length < batchLength) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

export function writeFailure(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === 'ENOSPC') return 'the disk is full (no space left)';
  if (code === 'EFBIG') return 'the file is larger than this system allows';
  return code === 'EDQUOT' ? 'the disk quota is used up' : messageOf(error);
}

/** Replaces a file in one step, so that a kill or a full disk leaves the old one whole. Works while the process exits. */
export function writeWhole(path: string, pieces: Iterable<string>): void {
  const partial = `${path}.partial`;
  try {
    const file = openSync(partial, 'w');
    try {
      for (const batch of batched(pieces)) writeFileSync(file, batch);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    rmSync(partial, { force: true });
    throw new Error(`cannot write ${path}: ${writeFailure(error)}`, { cause: error });
  }
  replaceFile(partial, path);
}
