import { sizeOf, type ComplexArray } from '../../frames/complex-array.js';
import { Converter } from './convert.js';
import { sampleBytes, type Layout } from './sample-format.js';

/** How a reader or writer is stopped and how it warns. A block's context is one. */
export interface StreamContext {
  readonly signal?: AbortSignal;
  readonly warn?: (message: string) => void;
}

export function cutSampleWarning(name: string, layout: Layout, leftOver: number): string {
  const sample = layout.channels > 1 ? `${layout.channels} channels of ${layout.format}` : layout.format;
  return (
    `the last sample of ${name} is cut off after ${leftOver} of its ${sampleBytes(layout)} bytes (${sample}) and is ` +
    'left out: the data is truncated, or its format or number of channels is another'
  );
}

export interface Cutting extends Layout {
  /** What messages call the stream. */
  readonly name: string;
  readonly length: number;
}

/** A piece that ends the frame, however short it is. */
export const pause: Uint8Array = new Uint8Array(0);

/**
 * Cuts bytes, in pieces of any size, into frames of 1×channels×length; the last may be shorter. A piece is asked for
 * only when a frame is, and is done with before the next, so its memory may be reused.
 */
export async function* readFrames(
  pieces: AsyncIterable<Uint8Array>,
  { name, length, ...layout }: Cutting,
  { warn }: StreamContext,
): AsyncGenerator<ComplexArray> {
  sizeOf([1, layout.channels, length]);
  const converter = new Converter(layout.format);
  const stride = sampleBytes(layout);
  const held = new Uint8Array(stride * length);
  let filled = 0;
  let empty = true;

  const frame = () => {
    converter.sawNonFinite = empty = false;
    const signal = converter.decode(held.buffer, layout.channels, Math.floor(filled / stride));
    if (converter.sawNonFinite) warn?.(`${name} has samples that are NaN or infinite; is it really ${layout.format}?`);
    held.copyWithin(0, filled - (filled % stride), filled);
    filled %= stride;
    return signal;
  };

  for await (const piece of pieces) {
    if (piece === pause && filled >= stride) yield frame();
    for (let taken = 0; taken < piece.length;) {
      const count = Math.min(piece.length - taken, held.length - filled);
      held.set(piece.subarray(taken, taken + count), filled);
      taken += count;
      filled += count;
      if (filled === held.length) yield frame();
    }
  }
  if (filled % stride) warn?.(cutSampleWarning(name, layout, filled % stride));
  if (filled >= stride) yield frame();
  if (empty) warn?.(`${name} has no samples`);
}
