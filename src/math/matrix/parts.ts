// Operations that only move entries: adjoints, diagonals, triangles, rows and columns.
import type { ComplexArray, Dimensions } from '../../frames/complex-array.js';
import type { Kernels } from '../kernels.js';
import { copyOf, jointCarriers, realArray, realValues, shapeError } from './arrays.js';
import { onCarriers, spread } from './elements.js';

/** Rows or columns, as their place in a shape. */
export type Side = 1 | 2;

/** Calls `visit` with each entry's index and place. */
function eachEntry(
  [carriers, rows, columns]: Dimensions,
  visit: (at: number, k: number, row: number, column: number) => void,
): void {
  for (let k = 0, at = 0; k < carriers; k++) {
    for (let row = 0; row < rows; row++) for (let column = 0; column < columns; column++) visit(at++, k, row, column);
  }
}

export function adjointOf(kernels: Kernels, { shape: [carriers, rows, columns], re, im }: ComplexArray): ComplexArray {
  const out = kernels.blankComplex([carriers, columns, rows]);
  for (let k = 0, at = 0; k < carriers; k++) {
    for (let column = 0; column < columns; column++) {
      for (let row = 0, from = k * rows * columns + column; row < rows; row++, from += columns, at++) {
        out.re[at] = re[from];
        out.im[at] = -im[from];
      }
    }
  }
  return out;
}

export function diagonalOf(kernels: Kernels, { shape: [carriers, rows, columns], re, im }: ComplexArray): ComplexArray {
  const out = kernels.blankComplex([carriers, Math.min(rows, columns), 1]);
  eachEntry(out.shape, (at, k, i) => {
    out.re[at] = re[(k * rows + i) * columns + i];
    out.im[at] = im[(k * rows + i) * columns + i];
  });
  return out;
}

/** `diagonal` is a column with an entry for each of a square matrix's rows, on each of the result's carriers. */
export function withAddedDiagonal(kernels: Kernels, a: ComplexArray, diagonal: ComplexArray): ComplexArray {
  const [carriers, size] = diagonal.shape;
  const out = copyOf(kernels, onCarriers(kernels, a, carriers));
  for (let row = 0; row < carriers * size; row++) {
    out.re[row * size + (row % size)] += diagonal.re[row];
    out.im[row * size + (row % size)] += diagonal.im[row];
  }
  return out;
}

/** Keeps the entries whose column minus row lies from `first` to `last`. */
export function bandOf(kernels: Kernels, a: ComplexArray, first: number, last: number): ComplexArray {
  const [carriers, rows, columns] = a.shape;
  const out = copyOf(kernels, a);
  const within = (column: number) => Math.min(Math.max(column, 0), columns);
  for (const plane of [out.re, out.im]) {
    for (let row = 0, start = 0; row < carriers * rows; row++, start += columns) {
      if (first > -rows) plane.fill(0, start, start + within((row % rows) + first));
      if (last < columns) plane.fill(0, start + within((row % rows) + last + 1), start + columns);
    }
  }
  return out;
}

function listOf(name: string, { shape }: ComplexArray): number {
  if (shape[1] > 1 && shape[2] > 1)
    throw new Error(`\`${name}\` needs one row or one column, not ${shape.join('×')} (carriers×rows×columns)`);
  return shape[1] * shape[2];
}

/** The shape of the chosen rows or columns, and where each of their entries lies in `a`. */
function chosen(name: string, a: Dimensions, side: Side, which: ComplexArray) {
  const [count, indices] = [listOf(name, which), realValues(name, which)];
  const [carriers, rows, columns] = [jointCarriers(name, a, which.shape), a[1], a[2]];
  for (const index of indices) {
    if (Number.isInteger(index) && index >= 0 && index < a[side]) continue;
    throw new Error(
      `\`${name}\` was given ${index}, but those of ${a.join('×')} (carriers×rows×columns) go from 0 to ${a[side] - 1}`,
    );
  }
  const step = which.shape[0] > 1 ? count : 0;
  const shape: Dimensions = side === 1 ? [carriers, count, columns] : [carriers, rows, count];
  const place = (k: number, row: number, column: number) =>
    side === 1
      ? (k * rows + indices[k * step + row]) * columns + column
      : (k * rows + row) * columns + indices[k * step + column];
  return { shape, place };
}

export function picked(kernels: Kernels, name: string, a: ComplexArray, side: Side, which: ComplexArray): ComplexArray {
  const { shape, place } = chosen(name, a.shape, side, which);
  const [{ re, im }, out] = [onCarriers(kernels, a, shape[0]), kernels.blankComplex(shape)];
  eachEntry(shape, (at, k, row, column) => {
    const from = place(k, row, column);
    out.re[at] = re[from];
    out.im[at] = im[from];
  });
  return out;
}

export function replaced(
  kernels: Kernels,
  name: string,
  a: ComplexArray,
  side: Side,
  which: ComplexArray,
  values: ComplexArray,
): ComplexArray {
  const whole = onCarriers(kernels, a, jointCarriers(name, a.shape, values.shape));
  const { shape, place } = chosen(name, whole.shape, side, which);
  const [{ re, im }, out] = [
    spread(kernels, name, values, shape),
    copyOf(kernels, onCarriers(kernels, whole, shape[0])),
  ];
  eachEntry(shape, (at, k, row, column) => {
    const to = place(k, row, column);
    out.re[to] = re[at];
    out.im[to] = im[at];
  });
  return out;
}

/** The rows of `a` and then those of `b`, or their columns. */
export function joined(kernels: Kernels, name: string, a: ComplexArray, b: ComplexArray, side: Side): ComplexArray {
  if (a.shape[3 - side] !== b.shape[3 - side])
    throw shapeError(name, a.shape, b.shape, `they need equally many ${side === 1 ? 'columns' : 'rows'}`);
  const [carriers, [, rows, columns]] = [jointCarriers(name, a.shape, b.shape), a.shape];
  const out = kernels.blankComplex(
    side === 1 ? [carriers, rows + b.shape[1], columns] : [carriers, rows, columns + b.shape[2]],
  );
  const sources = [onCarriers(kernels, a, carriers), onCarriers(kernels, b, carriers)];
  const runs = side === 1 ? carriers : carriers * rows;
  for (let run = 0, at = 0; run < runs; run++) {
    for (const { re, im } of sources) {
      for (let size = re.length / runs, i = run * size; i < (run + 1) * size; i++, at++) {
        out.re[at] = re[i];
        out.im[at] = im[i];
      }
    }
  }
  return out;
}

/** On each carrier, the places of the `count` first entries: the smallest for a `sign` of 1, the largest for −1. Ties keep their order. */
export function ranked(
  kernels: Kernels,
  name: string,
  a: ComplexArray,
  sign: number,
  count = listOf(name, a),
): ComplexArray {
  const [size, values, carriers] = [listOf(name, a), realValues(name, a), a.shape[0]];
  const out = kernels.blank(Float32Array, carriers * count);
  const places = Array.from({ length: size }, (_, i) => i);
  for (let k = 0; k < carriers; k++) {
    const compare = (i: number, j: number) => sign * (values[k * size + i] - values[k * size + j]);
    if (count === 1) out[k] = places.reduce((best, i) => (compare(i, best) < 0 ? i : best));
    else out.set(places.toSorted(compare), k * count);
  }
  return realArray(kernels, [carriers, count, 1], out);
}
