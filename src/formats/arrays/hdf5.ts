// The HDF5 library, kept from printing, and from holding up a run when a file is damaged.
import { runInNewContext } from 'node:vm';
import type { File } from 'h5wasm';
import { InputError, isInputError, messageOf } from '../../core/errors.js';
import { damaged } from './bytes.js';

export type Hdf5 = typeof import('h5wasm');

const patienceSeconds = 120;

export async function loadHdf5(): Promise<Hdf5> {
  const library = await import('h5wasm/node');
  (await library.ready).activate_throwing_error_handler();
  return library;
}

function explain(error: unknown): InputError {
  const message = messageOf(error);
  if (/truncated file/.test(message)) return new InputError('the file is truncated; copy or save it again');
  if (/required filter/.test(message)) return new InputError('it uses a compression other than gzip; save it again');
  if (/timed out/.test(message)) return damaged(`HDF5 gave no answer in ${patienceSeconds} s`);
  const causes = [...message.matchAll(/ in \w+\(\): (.*)/g)];
  return damaged(`HDF5: ${(causes.at(-1)?.[1] ?? message.split('\n')[0]).slice(0, 100)}`);
}

export function withHdf5File<T>(library: Hdf5, path: string, work: (file: File) => T): T {
  function run(): T {
    const file = new library.File(path, 'r');
    try {
      return work(file);
    } finally {
      file.close();
    }
  }
  try {
    // The only way to put a time limit on synchronous code; some damaged files send HDF5 round in circles.
    return runInNewContext('run()', { run }, { timeout: patienceSeconds * 1000 });
  } catch (error) {
    throw isInputError(error) ? error : explain(error);
  }
}
