import type { ArrayData } from '../../../src/api-node.js';

/** Sample times from `from` on along the third axis, cut or filled with zeros to `length`. */
export function timesOf({ shape, re, im }: ArrayData, from: number, length: number): ArrayData {
  const [carriers, streams, times, bits = 1] = shape;
  const part = (plane: ArrayData['re']) => {
    const values = new Float32Array(carriers * streams * length * bits);
    for (let row = 0; row < carriers * streams; row++) {
      const [start, end] = [row * times + from, row * times + Math.min(from + length, times)];
      values.set(plane.subarray(start * bits, end * bits), row * length * bits);
    }
    return values;
  };
  return { shape: shape.with(2, length), re: part(re), im: im && part(im) };
}

/** Lays one variable of a stream into rows of one length, however it is cut. */
export class StreamRows {
  /** Rows that are full, each with all carriers. */
  readonly full: ArrayData[] = [];
  /** Sample times in the row that is not. */
  filled = 0;
  private row: ArrayData;

  constructor(
    first: ArrayData,
    readonly length: number,
  ) {
    this.row = timesOf(first, first.shape[2], length);
  }

  add({ shape, re, im }: ArrayData): void {
    const [carriers, streams, times, bits = 1] = shape;
    for (let from = 0; from < times; ) {
      const count = Math.min(times - from, this.length - this.filled);
      for (let row = 0; row < carriers * streams; row++) {
        const [start, to] = [(row * times + from) * bits, (row * this.length + this.filled) * bits];
        this.row.re.set(re.subarray(start, start + count * bits), to);
        this.row.im?.set(im!.subarray(start, start + count * bits), to);
      }
      from += count;
      this.filled += count;
      if (this.filled === this.length) this.close();
    }
  }

  /** Takes the open row as full. */
  close(): void {
    this.full.push(this.row);
    this.row = timesOf(this.row, this.length, this.length);
    this.filled = 0;
  }
}
