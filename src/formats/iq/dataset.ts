import { complexArray, type ComplexArray } from '../../frames/complex-array.js';
import { readSpans, type Span } from './files.js';
import { readPipe } from './pipes.js';
import { readFrames, type StreamContext } from './read-frames.js';
import { sampleBytes, type Layout } from './sample-format.js';
import { signatureOf } from './signatures.js';

/** Samples that lie in a file as they are. */
export interface Dataset extends Layout {
  /** What messages call it. */
  readonly name: string;
  readonly file: string;
  /** Where the samples are; a pipe has no spans and is read to its end. */
  readonly spans?: readonly Span[];
}

export const bytesOf = (spans: readonly Span[]): number => spans.reduce((sum, span) => sum + span.bytes, 0);

export const samplesOf = (dataset: Dataset): number | undefined =>
  dataset.spans && Math.floor(bytesOf(dataset.spans) / sampleBytes(dataset));

/** A pipe cannot be looked at before the run, so it is always taken for bare samples. */
async function* readBarePipe({ name, file }: Dataset, { signal, warn }: StreamContext): AsyncGenerator<Uint8Array> {
  let first = true;
  for await (const piece of readPipe(file, signal)) {
    const what = first && signatureOf(piece)?.what;
    if (what) warn?.(`${name} looks like ${what}, but a pipe is read as bare samples; save it as a file`);
    first = false;
    yield piece;
  }
}

function readDataset(dataset: Dataset, length: number, context: StreamContext): AsyncGenerator<ComplexArray> {
  const pieces = dataset.spans ? readSpans(dataset.file, dataset.spans) : readBarePipe(dataset, context);
  return readFrames(pieces, { ...dataset, length }, context);
}

function stack(parts: readonly ComplexArray[]): ComplexArray {
  const length = Math.min(...parts.map((part) => part.shape[2]));
  const signal = complexArray([1, parts.reduce((sum, part) => sum + part.shape[1], 0), length]);
  let to = 0;
  for (const { shape, re, im } of parts) {
    for (let from = 0; from < re.length; from += shape[2], to += length) {
      signal.re.set(re.subarray(from, from + length), to);
      signal.im.set(im.subarray(from, from + length), to);
    }
  }
  return signal;
}

/** Frames with the channels of all datasets side by side, to the end of the shortest. */
export async function* readDatasets(
  datasets: readonly Dataset[],
  length: number,
  context: StreamContext,
): AsyncGenerator<ComplexArray> {
  const readers = datasets.map((dataset) => readDataset(dataset, length, context));
  if (readers.length === 1) return yield* readers[0];
  try {
    for (;;) {
      const parts = await Promise.all(readers.map((reader) => reader.next()));
      if (parts.some((part) => part.done)) return;
      yield stack(parts.map((part) => part.value as ComplexArray));
    }
  } finally {
    await Promise.all(readers.map((reader) => reader.return(undefined)));
  }
}
