import { complexArray, type ComplexArray, type Kernels } from '../../../src/api.js';

/** Sets to 0 the samples that are NaN or infinite. Returns whether there were none. */
function mend({ re, im }: ComplexArray, from: number, to: number): boolean {
  let finite = true;
  for (let i = from; i < to; i++) {
    if (Math.abs(re[i] + im[i]) < Infinity) continue;
    re[i] = im[i] = 0;
    finite = false;
  }
  return finite;
}

function subtract(out: Float32Array, values: Float32Array, constant: number): void {
  for (let i = 0; i < values.length; i++) out[i] = values[i] - constant;
}

/** The recent samples of a stream, addressed by their place in the whole stream. */
export class Backlog {
  /** The first sample that is still held, and one past the last. */
  start: number;
  end: number;
  samples = complexArray([1, 0, 0]);
  /** The place in the stream of the first column of `samples`. */
  private origin: number;

  constructor(start = 0) {
    this.start = this.end = this.origin = start;
  }

  get antennas(): number {
    return this.samples.shape[1];
  }

  /** Where a sample lies in the planes of `samples`. */
  indexOf(antenna: number, position: number): number {
    return antenna * this.samples.shape[2] + position - this.origin;
  }

  /** Takes the columns from `first` on. Returns false if a sample was NaN or infinite; it is taken as 0. */
  append({ shape: [, antennas, columns], re, im }: ComplexArray, first = 0): boolean {
    const length = columns - first;
    if (this.end + length > this.origin + this.samples.shape[2]) this.makeRoom(antennas, length);
    let finite = true;
    for (let antenna = 0; antenna < antennas; antenna++) {
      const [from, to] = [antenna * columns + first, this.indexOf(antenna, this.end)];
      this.samples.re.set(re.subarray(from, from + length), to);
      this.samples.im.set(im.subarray(from, from + length), to);
      if (!mend(this.samples, to, to + length)) finite = false;
    }
    this.end += length;
    return finite;
  }

  forgetBefore(position: number): void {
    this.start = Math.min(Math.max(this.start, position), this.end);
  }

  /** The part of a span that is held. */
  within(start: number, length: number): [from: number, to: number] {
    const from = Math.max(start, this.start);
    return [from, Math.max(from, Math.min(start + length, this.end))];
  }

  /** 1×B×length: a span that is held. */
  slice(start: number, length: number, kernels: Kernels): ComplexArray {
    const result = kernels.blankComplex([1, this.antennas, length]);
    for (let antenna = 0; antenna < this.antennas; antenna++) {
      const from = this.indexOf(antenna, start);
      result.re.set(this.samples.re.subarray(from, from + length), antenna * length);
      result.im.set(this.samples.im.subarray(from, from + length), antenna * length);
    }
    return result;
  }

  /** The mean of an antenna's samples over a span. */
  mean(antenna: number, start: number, length: number): [re: number, im: number] {
    const [from, to] = this.within(start, length);
    let re = 0;
    let im = 0;
    for (let i = this.indexOf(antenna, from), end = i + to - from; i < end; i++) {
      re += this.samples.re[i];
      im += this.samples.im[i];
    }
    return [re / (to - from || 1), im / (to - from || 1)];
  }

  /** 1×B×length: (r[n] − DC)·exp(−2πj·offset·n), with zeros where the stream has no samples. */
  corrected(
    start: number,
    length: number,
    offset: number,
    kernels: Kernels,
    dcOf = (antenna: number) => this.mean(antenna, start, length),
  ): ComplexArray {
    const result = kernels.complex([1, this.antennas, length]);
    const [from, to] = this.within(start, length);
    const { re, im } = this.samples;
    for (let antenna = 0; antenna < this.antennas; antenna++) {
      const [dcRe, dcIm] = dcOf(antenna);
      const [first, place] = [this.indexOf(antenna, from), antenna * length + from - start];
      subtract(result.re.subarray(place), re.subarray(first, first + to - from), dcRe);
      subtract(result.im.subarray(place), im.subarray(first, first + to - from), dcIm);
    }
    return kernels.shiftFrequency(result, [-offset]);
  }

  private makeRoom(antennas: number, length: number): void {
    const held = this.end - this.start;
    const old = this.samples;
    const capacity = 2 * held + length > old.shape[2] ? 2 * (held + length) : old.shape[2];
    const plane = () => new Float32Array(antennas * capacity);
    const samples: ComplexArray =
      capacity > old.shape[2] ? { shape: [1, antennas, capacity], re: plane(), im: plane() } : old;
    for (let antenna = 0; antenna < this.antennas; antenna++) {
      const from = this.indexOf(antenna, this.start);
      samples.re.set(old.re.subarray(from, from + held), antenna * capacity);
      samples.im.set(old.im.subarray(from, from + held), antenna * capacity);
    }
    this.samples = samples;
    this.origin = this.start;
  }
}

export const phasor = (turns: number): [re: number, im: number] => [
  Math.cos(2 * Math.PI * turns),
  Math.sin(2 * Math.PI * turns),
];
