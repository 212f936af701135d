import { lengthOf, sliceCut } from '../frames/cuts.js';
import type { AnyFrame } from '../frames/frame.js';

/** The frames that wait at a merge. Bursts are paired one by one, and streams sample by sample, however each is cut. */
export class Lanes {
  readonly queues: AnyFrame[][];
  private readonly ended: boolean[];
  private taken = 0;

  constructor(count: number) {
    this.queues = Array.from({ length: count }, () => []);
    this.ended = this.queues.map(() => false);
  }

  get isReady(): boolean {
    return this.queues.every((queue) => queue.length > 0);
  }

  /** A merge ends with its shortest branch. */
  get isOver(): boolean {
    return this.queues.some((queue, lane) => this.ended[lane] && queue.length === 0);
  }

  end(lane: number): void {
    this.ended[lane] = true;
  }

  /** One frame from each lane, once all have one. */
  take(): AnyFrame[] {
    const frames = this.queues.map((queue) => queue.shift()!);
    if (frames[0].streamStart === undefined) return frames;
    const lengths = frames.map((frame) => lengthOf(frame) ?? 0);
    const shortest = Math.min(...lengths);
    // The parts of one cut would share its index, and so the draws of a later block.
    const index = Math.max(this.taken, frames[0].index);
    this.taken = index + 1;
    return frames.map((frame, lane) => {
      if (lengths[lane] === shortest) return { ...frame, index };
      this.queues[lane].unshift(sliceCut(frame, shortest, lengths[lane]));
      return { ...sliceCut(frame, 0, shortest), index };
    });
  }
}
