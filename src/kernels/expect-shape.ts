import type { ComplexArray, Dimensions } from '../frames/complex-array.js';

/** WebAssembly would read beyond a misshapen array without a word, so every kernel checks what it is given. */
export function expectShape(kernel: string, array: ComplexArray, shape: Dimensions = array.shape): number {
  const [carriers, rows, columns] = array.shape;
  if (carriers !== shape[0] || rows !== shape[1] || columns !== shape[2]) {
    throw new Error(`${kernel} was given an array of ${array.shape.join('×')} where it needs ${shape.join('×')}`);
  }
  expectLength(kernel, array.re, carriers * rows * columns);
  expectLength(kernel, array.im, carriers * rows * columns);
  return array.re.length;
}

export function expectLength(kernel: string, values: Float32Array, length: number): void {
  if (!(values instanceof Float32Array)) throw new Error(`${kernel} takes its numbers in Float32Arrays`);
  if (values.length !== length) throw new Error(`${kernel} was given ${values.length} values where it needs ${length}`);
}
