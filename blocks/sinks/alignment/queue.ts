import { complexArray, type ComplexArray } from '../../../src/api.js';

/** One user's samples in the order of time, and of carriers within a time. Places count from the very first. */
export class Queue {
  /** The place after the last sample. */
  end = 0;
  private first = 0;
  private keptFrom = 0;
  private re = new Float32Array(0);
  private im = new Float32Array(0);
  private labels = new Uint16Array(0);

  append({ shape: [carriers, users, length], re, im }: ComplexArray, user: number, labels?: Uint16Array): void {
    this.makeRoom(carriers * length);
    for (let carrier = 0; carrier < carriers; carrier++) {
      let from = (carrier * users + user) * length;
      for (let time = 0, to = this.end - this.first + carrier; time < length; time++, from++, to += carriers) {
        this.re[to] = re[from];
        this.im[to] = im[from];
        if (labels) this.labels[to] = labels[from];
      }
    }
    this.end += carriers * length;
  }

  forgetBefore(place: number): void {
    this.keptFrom = Math.min(Math.max(this.keptFrom, place), this.end);
  }

  /** `count` samples from `from` on, with zeros where there are none. */
  samples(from: number, count: number, into: ComplexArray = complexArray([1, 1, count])): ComplexArray {
    const [start, end] = [Math.max(from, this.keptFrom), Math.min(from + count, this.end)];
    if (start >= end) return into;
    into.re.set(this.re.subarray(start - this.first, end - this.first), start - from);
    into.im.set(this.im.subarray(start - this.first, end - this.first), start - from);
    return into;
  }

  labelsAt(from: number, count: number): Uint16Array {
    return this.labels.subarray(from - this.first, from - this.first + count);
  }

  private makeRoom(count: number): void {
    if (this.end - this.first + count <= this.re.length) return;
    const [from, to] = [this.keptFrom - this.first, this.end - this.first];
    const size = 2 * (to - from) + count;
    const moved = <T extends Float32Array | Uint16Array>(old: T, room: T) => (room.set(old.subarray(from, to)), room);
    this.re = moved(this.re, new Float32Array(size));
    this.im = moved(this.im, new Float32Array(size));
    this.labels = moved(this.labels, new Uint16Array(size));
    this.first = this.keptFrom;
  }
}
