import type { ComplexArray } from '../../frames/complex-array.js';
import { codeOf, describeFault } from '../iq/files.js';
import { readFrames, type Cutting, type StreamContext } from '../iq/read-frames.js';

/** Like `readFrames`, but the samples that did arrive come before a failure, or the stop of the run. */
export async function* liveFrames(
  pieces: AsyncIterable<Uint8Array>,
  cutting: Cutting,
  { signal, warn }: StreamContext,
): AsyncGenerator<ComplexArray> {
  let broken: { error: unknown } | undefined;
  async function* arrived(): AsyncGenerator<Uint8Array> {
    try {
      yield* pieces;
    } catch (error) {
      broken = { error };
    }
  }
  yield* readFrames(arrived(), cutting, { warn: (message) => void (broken ?? warn?.(message)) });
  if (!broken) return;
  const { error } = broken;
  if (signal?.aborted || !codeOf(error)) throw error;
  throw new Error(`${cutting.name} broke off: ${describeFault(error)}`, { cause: error });
}
