import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { InputError, messageOf } from '../../base/errors.js';
import { limits } from '../../base/limits.js';

/** Bytes that can be read at any place, and never past their end. */
export interface Bytes {
  readonly size: number;
  /** The result may share memory with the source: do not change it. */
  read(offset: number, length: number): Buffer;
}

export interface FileBytes extends Bytes {
  /** Keeps the file open while `work` makes its reads. */
  whileOpen<T>(work: () => T): T;
}

export const damaged = (what: string): InputError =>
  new InputError(`the file is damaged (${what}); copy or save it again`);

export const truncated = (needed: number, size: number): InputError =>
  new InputError(`the file is truncated: it has ${size} bytes and needs at least ${needed}; copy or save it again`);

export const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MiB`;

export function checkUnpackedSize(bytes: number, remedy: string): void {
  if (bytes <= limits.unpackedBytes) return;
  throw new InputError(
    `it unpacks to ${mebibytes(bytes)}, over the limit of ${mebibytes(limits.unpackedBytes)}; ${remedy}`,
  );
}

function checkInside(offset: number, length: number, size: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) throw damaged('a part runs past its stated end');
}

export function memoryBytes(buffer: Buffer): Bytes {
  return {
    size: buffer.length,
    read(offset, length) {
      checkInside(offset, length, buffer.length);
      return buffer.subarray(offset, offset + length);
    },
  };
}

export function sliceBytes(whole: Bytes, start: number, size: number): Bytes {
  if (start + size > whole.size) throw truncated(start + size, whole.size);
  return {
    size,
    read(offset, length) {
      checkInside(offset, length, size);
      return whole.read(start + offset, length);
    },
  };
}

function openForReading(path: string): number {
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    return openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new InputError(missing ? 'no such file; check the path' : `cannot be read (${messageOf(error)})`);
  }
}

export function fileBytes(path: string): FileBytes {
  let descriptor: number | undefined;
  let first: Stats | undefined;
  const changed = () => new InputError('the file changed while it was in use; run again');

  function whileOpen<T>(work: (descriptor: number, stats: Stats) => T): T {
    if (descriptor !== undefined && first) return work(descriptor, first);
    descriptor = openForReading(path);
    try {
      const stats = fstatSync(descriptor);
      if (!stats.isFile())
        throw new InputError(`is ${stats.isDirectory() ? 'a folder' : 'a pipe or device'}; name a file`);
      first ??= stats;
      if (stats.size !== first.size || stats.mtimeMs !== first.mtimeMs) throw changed();
      return work(descriptor, first);
    } finally {
      closeSync(descriptor);
      descriptor = undefined;
    }
  }

  const size = whileOpen((_, stats) => stats.size);
  const read = (offset: number, length: number) =>
    whileOpen((open) => {
      if (offset + length > size) throw truncated(offset + length, size);
      checkInside(offset, length, size);
      const buffer = Buffer.allocUnsafe(length);
      for (let done = 0; done < length;) {
        const got = readSync(open, buffer, done, length - done, offset + done);
        if (got === 0) throw changed();
        done += got;
      }
      return buffer;
    });
  return { size, read, whileOpen };
}

/** Computes at the first call, and remembers. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}
