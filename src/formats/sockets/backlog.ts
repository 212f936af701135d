// A radio or a publisher does not wait, and drops in silence what is not read. So it is read at once, into a queue of
// bounded size, and what must be dropped is dropped here, where it can be counted.
import type { StreamContext } from '../iq/read-frames.js';

/** Tells of lost samples: at once, whenever their number has doubled, and at the end. */
export class Losses {
  private lost = 0;
  private told = 0;

  constructor(
    private readonly cause: string,
    private readonly context: StreamContext,
  ) {
    context.signal?.addEventListener('abort', () => this.sumUp(), { once: true });
  }

  add(samples: number): void {
    this.lost += samples;
    if (this.lost < 2 * this.told || this.lost === 0) return;
    this.told = this.lost;
    this.context.warn?.(`${this.lost} samples are lost so far: ${this.cause}`);
  }

  sumUp(): void {
    if (this.lost > this.told) this.context.warn?.(`${this.lost} samples were lost in all: ${this.cause}`);
    this.told = this.lost;
  }
}

export interface Piece {
  readonly bytes: Uint8Array;
}

/** What a piece costs besides its bytes, so that tiny ones are bounded too. */
const overheadBytes = 256;

export interface BacklogLimits {
  readonly mostBytes: number;
  /** Of one sample time: only whole ones are dropped. */
  readonly sampleBytes: number;
  readonly losses: Losses;
}

/** Reads `pieces` as fast as they come. When too many wait, all go, which catches up and leaves one gap, not many. */
export async function* backlog<P extends Piece>(
  pieces: AsyncIterable<P>,
  { mostBytes, sampleBytes, losses }: BacklogLimits,
): AsyncGenerator<P> {
  let queue: P[] = [];
  let waitingBytes = 0;
  let wake: (() => void) | undefined;
  let ended = false;

  function dropAll(): void {
    losses.add(Math.floor(waitingBytes / sampleBytes));
    const rest = waitingBytes % sampleBytes;
    const tail = rest ? Buffer.concat(queue.slice(-rest).map(({ bytes }) => bytes.subarray(-rest))) : undefined;
    queue = tail ? [{ ...queue.at(-1)!, bytes: tail.subarray(-rest) }] : [];
    waitingBytes = rest;
  }

  async function fill(): Promise<void> {
    for await (const piece of pieces) {
      if (waitingBytes + queue.length * overheadBytes > mostBytes) dropAll();
      if (piece.bytes.length === 0) continue;
      queue.push(piece);
      waitingBytes += piece.bytes.length;
      wake?.();
    }
  }

  const end = () => {
    ended = true;
    wake?.();
  };
  const filling = fill();
  filling.then(end, end);
  for (;;) {
    const piece = queue.shift();
    if (piece) {
      waitingBytes -= piece.bytes.length;
      yield piece;
    } else if (ended) return await filling;
    else await new Promise<void>((resolve) => (wake = resolve));
  }
}
