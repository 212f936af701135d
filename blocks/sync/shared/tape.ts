import { complexArray, type ComplexArray, type Kernels, type Planes } from '../../../src/api.js';

export const lengthOf = ({ re }: Planes): number => re.length;

export const partOf = ({ re, im }: ComplexArray, from: number, to: number): ComplexArray => ({
  shape: [1, 1, to - from],
  re: re.subarray(from, to),
  im: im.subarray(from, to),
});

export const noSamples: ComplexArray = complexArray([1, 1, 0]);

/** One row of a stream, read by each sample's place in it. Before its start and after its end it holds zeros. */
export class Tape {
  /** Samples so far. */
  length = 0;
  ended = false;
  /** Its first `heldCount` samples are those from `heldFrom` on. */
  private held = noSamples;
  private heldFrom = 0;
  private heldCount = 0;
  /** The rest, which lie in the frame's memory until `keepFrom`. */
  private fresh = noSamples;

  constructor(private readonly kernels: Kernels) {}

  /** Call `keepFrom` before the frame is over. */
  append(samples: ComplexArray, last: boolean): void {
    this.fresh = samples;
    this.length += lengthOf(samples);
    this.ended = last;
  }

  /** The whole groups so far, and at the end the last short one too. */
  groups(size: number): number {
    return this.ended ? Math.ceil(this.length / size) : Math.floor(this.length / size);
  }

  read(from: number, to: number): ComplexArray {
    const freshFrom = this.length - lengthOf(this.fresh);
    if (from >= freshFrom && to <= this.length) return partOf(this.fresh, from - freshFrom, to - freshFrom);
    const out = this.kernels.blankComplex([1, 1, to - from]);
    for (const plane of ['re', 'im'] as const) {
      const copy = (source: Float32Array, start: number, end: number) => {
        const [first, stop] = [Math.max(from, start), Math.min(to, end)];
        if (first < stop) out[plane].set(source.subarray(first - start, stop - start), first - from);
      };
      out[plane].fill(0, 0, Math.max(0, -from)).fill(0, Math.max(0, this.length - from));
      copy(this.held[plane], this.heldFrom, freshFrom);
      copy(this.fresh[plane], freshFrom, this.length);
    }
    return out;
  }

  /** Nothing before `place` will be read again. */
  keepFrom(place: number): void {
    let { fresh } = this;
    this.fresh = noSamples;
    if (this.ended) return;
    const freshFrom = this.length - lengthOf(fresh);
    const from = Math.min(Math.max(place, this.heldFrom), this.length);
    if (from >= freshFrom) {
      fresh = partOf(fresh, from - freshFrom, lengthOf(fresh));
      [this.heldFrom, this.heldCount] = [from, 0];
    }
    if (this.heldCount + lengthOf(fresh) > lengthOf(this.held)) this.compact(from);
    this.held.re.set(fresh.re, this.heldCount);
    this.held.im.set(fresh.im, this.heldCount);
    this.heldCount += lengthOf(fresh);
  }

  /** Leaves as much room again as is needed, so that short cuts seldom move anything. */
  private compact(from: number): void {
    const kept = partOf(this.held, from - this.heldFrom, this.heldCount);
    const room = 2 * (this.length - from);
    if (room > lengthOf(this.held)) this.held = complexArray([1, 1, room + (room >> 1)]);
    this.held.re.set(kept.re);
    this.held.im.set(kept.im);
    [this.heldFrom, this.heldCount] = [from, lengthOf(kept)];
  }
}

/** Turns each group of a tape's samples into a sum, once. */
export class Groups {
  private done = 0;

  constructor(
    private readonly tape: Tape,
    private readonly size: number,
  ) {}

  /** The samples of the groups that have become complete. */
  next(): { samples: ComplexArray; count: number } {
    const from = this.done;
    this.done = this.tape.groups(this.size);
    const count = this.done - from;
    return { samples: count ? this.tape.read(from * this.size, this.done * this.size) : noSamples, count };
  }
}
