import { complexArray, type ComplexArray, type Kernels } from '../../../src/api.js';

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
    const { samples } = this;
    let finite = true;
    for (let antenna = 0; antenna < antennas; antenna++) {
      for (
        let n = 0, from = antenna * columns + first, to = this.indexOf(antenna, this.end);
        n < length;
        n++, from++, to++
      ) {
        const sound = Number.isFinite(re[from] + im[from]);
        samples.re[to] = sound ? re[from] : 0;
        samples.im[to] = sound ? im[from] : 0;
        finite &&= sound;
      }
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
    let [re, im] = [0, 0];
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
    const [stepRe, stepIm] = phasor(-offset);
    const { re, im } = this.samples;
    for (let antenna = 0; antenna < this.antennas; antenna++) {
      const [dcRe, dcIm] = dcOf(antenna);
      let [turnRe, turnIm] = phasor(-offset * (from - start));
      for (let n = from - start, i = this.indexOf(antenna, from); n < to - start; n++, i++) {
        result.re[antenna * length + n] = (re[i] - dcRe) * turnRe - (im[i] - dcIm) * turnIm;
        result.im[antenna * length + n] = (re[i] - dcRe) * turnIm + (im[i] - dcIm) * turnRe;
        const next = turnRe * stepRe - turnIm * stepIm;
        turnIm = turnRe * stepIm + turnIm * stepRe;
        turnRe = next;
      }
    }
    return result;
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
