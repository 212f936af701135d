import type { ComplexArray, Kernels } from '../../../src/api.js';

/** The samples that may yet be needed. Places count from the first sample that was appended. */
export class Backlog {
  /** The place after the last sample. */
  end = 0;
  private first = 0;
  private neededFrom = 0;
  /** I and Q of each antenna in turn. */
  private planes: Float32Array[];

  constructor(readonly antennas: number) {
    this.planes = Array.from({ length: 2 * antennas }, () => new Float32Array(0));
  }

  append({ shape: [, , length], re, im }: ComplexArray): void {
    if (this.end + length - this.first > this.planes[0].length) this.makeRoom(length);
    for (let antenna = 0, from = 0; antenna < this.antennas; antenna++, from += length) {
      this.planes[2 * antenna].set(re.subarray(from, from + length), this.end - this.first);
      this.planes[2 * antenna + 1].set(im.subarray(from, from + length), this.end - this.first);
    }
    this.end += length;
  }

  forgetBefore(place: number): void {
    this.neededFrom = Math.max(this.neededFrom, Math.min(place, this.end));
  }

  /** 1×antennas×length, with zeros before the first sample and after the last. */
  slice(kernels: Kernels, start: number, length: number): ComplexArray {
    const [from, to] = [Math.max(start, this.first), Math.min(start + length, this.end)];
    const shape = [1, this.antennas, length] as const;
    const part = to - from === length ? kernels.blankComplex(shape) : kernels.complex(shape);
    for (let antenna = 0; antenna < this.antennas && from < to; antenna++) {
      const at = antenna * length + from - start;
      part.re.set(this.planes[2 * antenna].subarray(from - this.first, to - this.first), at);
      part.im.set(this.planes[2 * antenna + 1].subarray(from - this.first, to - this.first), at);
    }
    return part;
  }

  /** Sets to 0 the samples from `start` on that are NaN, or too large to be squared. */
  mend(start: number): void {
    for (const plane of this.planes) {
      for (let i = Math.max(start - this.first, 0); i < this.end - this.first; i++) {
        if (!(Math.abs(plane[i]) < 1e16)) plane[i] = 0;
      }
    }
  }

  private makeRoom(more: number): void {
    const [from, to] = [this.neededFrom - this.first, this.end - this.first];
    const size = this.end === 0 ? more : 2 * (to - from + more);
    this.planes = this.planes.map((plane) => {
      if (size <= plane.length) return plane.copyWithin(0, from, to);
      const larger = new Float32Array(2 * size);
      larger.set(plane.subarray(from, to));
      return larger;
    });
    this.first = this.neededFrom;
  }
}
