import { createWriteStream, mkdirSync, openSync, closeSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { InputError } from '../../base/errors.js';
import { describeFault } from '../iq/files.js';
import { standardOutlet, writeNamedPipe } from '../iq/pipes.js';
import type { StreamContext } from '../iq/read-frames.js';
import { formatFromName, type SampleFormat } from '../iq/sample-format.js';
import { StreamWriter, type Outlet, type SampleWriter } from '../iq/sample-writer.js';
import { partOf, pathOf } from '../sigmf/names.js';
import { sigmfOutlet, type RecordingFacts } from '../sigmf/write.js';
import { claim, refuseIfInUse } from './in-use.js';
import { hasArrayName } from './kind.js';
import { readFormat } from './options.js';

export interface RecordOptions extends RecordingFacts {
  /** By default what the extension says, or else cf32_le. */
  readonly format?: SampleFormat;
}

/** The files that `createRecording` writes for a path. Throws for a path that it cannot write. */
export function recordingFiles(path: string): string[] {
  const part = partOf(path);
  if (part === 'collection') throw new InputError('collections are only read; write a .sigmf-meta path instead');
  if (hasArrayName(path)) {
    throw new InputError(`${path} would hold raw IQ and not an array; use the \`save\` block, or a .sigmf-meta path`);
  }
  if (part === 'meta' || part === 'data') return [pathOf(path, 'meta'), pathOf(path, 'data')];
  return path === '-' ? [] : [path];
}

/** Enough that short frames share a system call. */
const highWaterMark = 2 ** 20;

async function createFile(file: string, { signal }: StreamContext): Promise<Writable> {
  if (statSync(file).isFIFO()) return writeNamedPipe(file, signal);
  return createWriteStream('', { fd: openSync(file, 'w'), highWaterMark });
}

/** Makes sure that the file can be written, without changing one that is there. */
function prepare(file: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    if (!statSync(file, { throwIfNoEntry: false })?.isFIFO()) closeSync(openSync(file, 'a'));
  } catch (error) {
    throw new InputError(`cannot write it: ${describeFault(error)}`, { file });
  }
}

function outletFor(path: string, options: RecordOptions & { format: SampleFormat }, context: StreamContext): Outlet {
  if (path === '-') return standardOutlet();
  if (partOf(path)) return sigmfOutlet(path, options, (file) => createFile(file, context));
  return { name: path, open: () => createFile(path, context) };
}

/** Writes SigMF if the path has a SigMF extension, and raw IQ otherwise; `-` is standard output. */
export function createRecording(path: string, options: RecordOptions = {}, context: StreamContext = {}): SampleWriter {
  const files = recordingFiles(path);
  const targets = path === '-' ? [path] : files;
  const named = formatFromName(path);
  const format = readFormat(options.format) ?? named ?? 'cf32_le';
  if (named && named !== format) context.warn?.(`${path} is written as ${format}, though its name says ${named}`);
  const outlet = outletFor(path, { ...options, format }, context);
  let unclaim: (() => void) | undefined;
  const open = async (channels: number) => {
    refuseIfInUse(targets);
    files.forEach(prepare);
    unclaim = claim(targets, 'write');
    return outlet.open(channels);
  };
  const release = () => {
    unclaim?.();
    return outlet.release?.();
  };
  return new StreamWriter({ ...outlet, open, release }, format, context);
}
