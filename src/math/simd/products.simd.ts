// Products for one carrier, with A of rows × columns. They may write up to three floats past the result's end.
import { bytes } from './lanes.simd';
import { borrow } from './scratch.simd';
import {
  columnAt,
  packAdjointStrips,
  packedBytes,
  packStrip,
  packTwoStrips,
  STEP,
  stripBytes,
  stripTile,
} from './strips.simd';
import { packAdjoint, packRows, PANEL_STEP, tile } from './tile.simd';
import { adjointVector, forwardVector } from './vector-products.simd';

/** out = A·x, for x of columns × length. */
export function forward(
  outRe: usize,
  outIm: usize,
  aRe: usize,
  aIm: usize,
  xRe: usize,
  xIm: usize,
  rows: i32,
  columns: i32,
  length: i32,
): void {
  if (length === 1) return forwardVector(outRe, outIm, aRe, aIm, xRe, xIm, rows, columns);
  if (worthPacking(rows, columns, length)) {
    const strips = borrow(packedBytes(columns, rows) + 2 * stripBytes(columns));
    packAdjointStrips(strips, aRe, aIm, rows, columns);
    return timesPacked(outRe, outIm, strips, xRe, xIm, rows, columns, length);
  }
  const panel = borrow(<usize>columns * PANEL_STEP);
  for (let row = 0; row < rows; row += 4) {
    packRows(panel, aRe + bytes(row * columns), aIm + bytes(row * columns), rows - row, columns);
    timesPanel(outRe + bytes(row * length), outIm + bytes(row * length), rows - row, panel, xRe, xIm, columns, length);
  }
}

/** out = Aᴴ·y, for y of rows × length. */
export function adjoint(
  outRe: usize,
  outIm: usize,
  aRe: usize,
  aIm: usize,
  yRe: usize,
  yIm: usize,
  rows: i32,
  columns: i32,
  length: i32,
): void {
  if (length === 1) return adjointVector(outRe, outIm, aRe, aIm, yRe, yIm, rows, columns);
  if (worthPacking(columns, rows, length)) {
    const strips = borrow(packedBytes(rows, columns) + 2 * stripBytes(rows));
    for (let j = 0; j < columns; j += 8)
      packStrip(columnAt(strips, rows, j), aRe + bytes(j), aIm + bytes(j), bytes(columns), rows);
    return timesPacked(outRe, outIm, strips, yRe, yIm, columns, rows, length);
  }
  const panel = borrow(<usize>rows * PANEL_STEP);
  for (let column = 0; column < columns; column += 4) {
    packAdjoint(panel, aRe + bytes(column), aIm + bytes(column), bytes(columns), rows);
    timesPanel(
      outRe + bytes(column * length),
      outIm + bytes(column * length),
      columns - column,
      panel,
      yRe,
      yIm,
      rows,
      length,
    );
  }
}

/* inline */ function timesPanel(
  outRe: usize,
  outIm: usize,
  rows: i32,
  panel: usize,
  bRe: usize,
  bIm: usize,
  inner: i32,
  length: i32,
): void {
  const stride = bytes(length);
  for (let time = 0; time < length; time += 4) {
    const at = bytes(time);
    tile(outRe + at, outIm + at, stride, rows, length - time, panel, bRe + at, bIm + at, stride, inner);
  }
}

/* inline */ function worthPacking(rows: i32, inner: i32, length: i32): bool {
  return rows >= 12 && inner >= 12 && length >= 32;
}

/** out = Lᴴ·b, for L of inner × rows in `strips`, which has room for two strips more. */
function timesPacked(
  outRe: usize,
  outIm: usize,
  strips: usize,
  bRe: usize,
  bIm: usize,
  rows: i32,
  inner: i32,
  length: i32,
): void {
  const stride = bytes(length),
    right = strips + packedBytes(inner, rows);
  // Sixteen columns are a whole cache line, and rows that lie a power of two apart push each other out before a second visit.
  for (let first = 0; first < length; first += 16) {
    packTwoStrips(right, bRe + bytes(first), bIm + bytes(first), stride, inner);
    for (let row = 0; row < rows; row += 4) {
      for (let time = first; time < min(first + 16, length); time += 8) {
        const at = bytes(row * length + time);
        stripTile(
          outRe + at,
          outIm + at,
          stride,
          rows - row,
          length - time,
          columnAt(strips, inner, row),
          columnAt(right, inner, time - first),
          STEP * <usize>inner,
          inner,
        );
      }
    }
  }
}
