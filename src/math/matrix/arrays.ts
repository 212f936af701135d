// What every operation needs: its context, new arrays, and the rules for shapes.
import type { ComplexArray, Dimensions } from '../../frames/complex-array.js';
import type { Kernels } from '../kernels.js';

/** A block's context will do. */
export interface MatrixContext {
  readonly kernels: Kernels;
  readonly warn: (message: string) => void;
}

export const shapeError = (operation: string, a: Dimensions, b: Dimensions, need: string): Error =>
  new Error(`\`${operation}\` cannot take ${a.join('×')} with ${b.join('×')} (carriers×rows×columns): ${need}`);

/** The length of an axis along which one side may be repeated. */
function joint(operation: string, a: Dimensions, b: Dimensions, axis: number): number {
  if (a[axis] === b[axis] || b[axis] === 1) return a[axis];
  if (a[axis] === 1) return b[axis];
  throw shapeError(operation, a, b, `their ${['carriers', 'rows', 'columns'][axis]} must be equally many, or one`);
}

export const jointCarriers = (operation: string, a: Dimensions, b: Dimensions): number => joint(operation, a, b, 0);

export const jointShape = (operation: string, a: Dimensions, b: Dimensions): Dimensions => [
  joint(operation, a, b, 0),
  joint(operation, a, b, 1),
  joint(operation, a, b, 2),
];

/** For `indexIn`. */
export const spansOf = (shape: Dimensions): number =>
  (shape[0] > 1 ? 4 : 0) | (shape[1] > 1 ? 2 : 0) | (shape[2] > 1 ? 1 : 0);

export const isScalar = (shape: Dimensions): boolean => shape[1] === 1 && shape[2] === 1;

/** One number for all carriers. */
export const isSingle = (shape: Dimensions): boolean => shape[0] === 1 && isScalar(shape);

export function expectSquare(operation: string, shape: Dimensions): number {
  if (shape[1] !== shape[2])
    throw new Error(`\`${operation}\` needs a square matrix, not ${shape.join('×')} (carriers×rows×columns)`);
  return shape[1];
}

export function isReal({ im }: ComplexArray): boolean {
  // NaN passes: it is no sign of a complex value, and `asEstimate` reports it.
  for (let i = 0; i < im.length; i++) if (Math.abs(im[i]) > 0) return false;
  return true;
}

export function realValues(operation: string, a: ComplexArray): Float32Array {
  if (!isReal(a)) throw new Error(`\`${operation}\` needs real values; take \`.real()\` or \`.abs()\` first`);
  return a.re;
}

export function zeros(kernels: Kernels, length: number): Float32Array {
  const values = kernels.blank(Float32Array, length);
  // `fill` costs more than a scalar's whole operation.
  if (length > 1) return values.fill(0);
  values[0] = 0;
  return values;
}

export const realArray = (kernels: Kernels, shape: Dimensions, re: Float32Array): ComplexArray => ({
  shape,
  re,
  im: zeros(kernels, re.length),
});

export function scalar(kernels: Kernels, value: number): ComplexArray {
  const re = kernels.blank(Float32Array, 1);
  re[0] = value;
  return realArray(kernels, [1, 1, 1], re);
}

export function copyOf(kernels: Kernels, { shape, re, im }: ComplexArray): ComplexArray {
  const copy = kernels.blankComplex([...shape]);
  copy.re.set(re);
  copy.im.set(im);
  return copy;
}
