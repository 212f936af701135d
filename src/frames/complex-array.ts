import ndarray, { type NdArray } from 'ndarray';
import { InputError } from '../base/errors.js';
import { limits } from '../base/limits.js';

/** Carriers, rows (streams, users or antennas) and columns (symbol times, or users in a channel). */
export type Dimensions = readonly [carriers: number, rows: number, columns: number];

/** Complex float32 samples as two planes in row-major order: element (k, r, c) is at (k·rows + r)·columns + c. */
export interface ComplexArray {
  readonly shape: Dimensions;
  readonly re: Float32Array;
  readonly im: Float32Array;
}

export function sizeOf(shape: Dimensions): number {
  const size = shape[0] * shape[1] * shape[2];
  if (size > limits.frameSamples) {
    throw new InputError(`an array of ${shape.join('×')} samples is over the limit of ${limits.frameSamples} a frame`);
  }
  return size;
}

export function isComplexArray(value: Partial<ComplexArray>): boolean {
  const size = value.shape?.length === 3 && value.shape[0] * value.shape[1] * value.shape[2];
  return [value.re, value.im].every((plane) => plane instanceof Float32Array && plane.length === size);
}

/** A new array that is yours to keep: zeros, or copies of the given planes. */
export function complexArray(shape: Dimensions, re?: ArrayLike<number>, im?: ArrayLike<number>): ComplexArray {
  const size = sizeOf(shape);
  const plane = (values?: ArrayLike<number>) => {
    if (!values) return new Float32Array(size);
    if (values.length !== size) throw new InputError(`${values.length} values do not fill a ${shape.join('×')} array`);
    return new Float32Array(values);
  };
  return { shape, re: plane(re), im: plane(im) };
}

/** Shaped views on the same memory: `view(frame.signal).re.get(carrier, stream, time)`. */
export function view({ shape, re, im }: ComplexArray): { re: NdArray<Float32Array>; im: NdArray<Float32Array> } {
  return { re: ndarray(re, [...shape]), im: ndarray(im, [...shape]) };
}

export interface Sample {
  re: number;
  im: number;
}

/** A copy of `signal` in which `change` has rewritten each sample in place. */
export function mapSamples(
  signal: ComplexArray,
  change: (sample: Sample, stream: number, time: number, carrier: number) => void,
): ComplexArray {
  const [carriers, streams, length] = signal.shape;
  const result = complexArray(signal.shape);
  const sample = { re: 0.5, im: 0.5 };
  for (let carrier = 0, i = 0; carrier < carriers; carrier++) {
    for (let stream = 0; stream < streams; stream++) {
      for (let time = 0; time < length; time++, i++) {
        sample.re = signal.re[i];
        sample.im = signal.im[i];
        change(sample, stream, time, carrier);
        result.re[i] = sample.re;
        result.im[i] = sample.im;
      }
    }
  }
  return result;
}
