// Standard input and output, and named pipes. A named pipe is opened without blocking: a thread that waits in `open` or
// `read` cannot be interrupted, and would keep the process alive after Ctrl-C.
import { constants, createReadStream, openSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { addAbortSignal, type Readable, type Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../base/errors.js';
import { codeOf, describeFault } from './files.js';
import type { Outlet } from './sample-writer.js';

let inputTaken = false;

function takeStandardInput(): Readable {
  if (process.stdin.isTTY) {
    throw new InputError('standard input is a terminal; pipe samples in, as in `rtl_sdr - | rxsdr run …`');
  }
  if (inputTaken) {
    throw new InputError('standard input can be read only once, by one block at one sweep point; record it to a file');
  }
  inputTaken = true;
  return process.stdin;
}

function openUnseekable(path: string): Readable {
  if (path === '-') return takeStandardInput();
  try {
    if (!statSync(path).isFIFO()) return createReadStream('', { fd: openSync(path, 'r') });
    return new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  } catch (error) {
    throw new InputError(`cannot read it: ${describeFault(error)}`, { file: path });
  }
}

/** The bytes of standard input (`-`), a named pipe or a device. */
export function readPipe(path: string, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const stream = openUnseekable(path);
  return signal ? addAbortSignal(signal, stream) : stream;
}

/** Waits until the named pipe has a reader. */
export async function writeNamedPipe(path: string, signal?: AbortSignal): Promise<Writable> {
  for (;;) {
    try {
      return new Socket({ fd: openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), readable: false });
    } catch (error) {
      if (codeOf(error) !== 'ENXIO') throw error;
      await sleep(50, undefined, { signal });
    }
  }
}

/** A pipe gets a handle of its own: a write that waits on `process.stdout` cannot be given up, and would outlast Ctrl-C. */
export function standardOutlet(): Outlet {
  let own: Socket | undefined;
  return {
    name: 'standard output',
    borrowed: true,
    async open() {
      if (process.stdout.isTTY) {
        throw new InputError('standard output is a terminal; pipe the samples into a program, or give `path` a file');
      }
      if (process.stdout instanceof Socket) own = new Socket({ fd: 1, readable: false });
      return own ?? process.stdout;
    },
    release: () => void own?.destroy(),
  };
}
