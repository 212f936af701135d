// Products for one carrier, with A of rows × columns. They may write up to three floats past the result's end.
import { add, bytes, firstLanes, mul, sub, sums, zero } from './lanes';
import { fill } from './rows';
import { borrow } from './scratch';
import { packAdjoint, packRows, PANEL_STEP, tile } from './tile';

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
  const panel = borrow(<usize>columns * PANEL_STEP);
  for (let row = 0; row < rows; row += 4) {
    packRows(panel, aRe + bytes(row * columns), aIm + bytes(row * columns), rows - row, columns);
    strip(outRe + bytes(row * length), outIm + bytes(row * length), rows - row, panel, xRe, xIm, columns, length);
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
  const panel = borrow(<usize>rows * PANEL_STEP);
  for (let column = 0; column < columns; column += 4) {
    packAdjoint(panel, aRe + bytes(column), aIm + bytes(column), bytes(columns), rows);
    strip(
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

/* inline */ function strip(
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

function forwardVector(
  outRe: usize,
  outIm: usize,
  aRe: usize,
  aIm: usize,
  xRe: usize,
  xIm: usize,
  rows: i32,
  columns: i32,
): void {
  const stride = bytes(columns),
    whole = bytes(columns & ~3);
  for (let row = 0; row < rows; row += 2, aRe += 2 * stride, aIm += 2 * stride) {
    const next: usize = row + 1 < rows ? stride : 0;
    const bRe = aRe + next,
      bIm = aIm + next;
    let re0 = zero(),
      im0 = zero(),
      re1 = zero(),
      im1 = zero();
    for (let i: usize = 0; i < whole; i += 16) {
      const x = v128.load(xRe + i),
        y = v128.load(xIm + i);
      const a = v128.load(aRe + i),
        b = v128.load(aIm + i),
        c = v128.load(bRe + i),
        d = v128.load(bIm + i);
      re0 = add(re0, sub(mul(a, x), mul(b, y)));
      im0 = add(im0, add(mul(a, y), mul(b, x)));
      re1 = add(re1, sub(mul(c, x), mul(d, y)));
      im1 = add(im1, add(mul(c, y), mul(d, x)));
    }
    if (whole < stride) {
      const mask = firstLanes(columns & 3);
      const x = v128.load(xRe + whole),
        y = v128.load(xIm + whole);
      const a = v128.load(aRe + whole),
        b = v128.load(aIm + whole),
        c = v128.load(bRe + whole),
        d = v128.load(bIm + whole);
      re0 = add(re0, v128.and(mask, sub(mul(a, x), mul(b, y))));
      im0 = add(im0, v128.and(mask, add(mul(a, y), mul(b, x))));
      re1 = add(re1, v128.and(mask, sub(mul(c, x), mul(d, y))));
      im1 = add(im1, v128.and(mask, add(mul(c, y), mul(d, x))));
    }
    const totals = sums(re0, re1, im0, im1);
    v128.store64_lane(outRe + bytes(row), totals, 0);
    v128.store64_lane(outIm + bytes(row), totals, 1);
  }
}

function adjointVector(
  outRe: usize,
  outIm: usize,
  aRe: usize,
  aIm: usize,
  yRe: usize,
  yIm: usize,
  rows: i32,
  columns: i32,
): void {
  const stride = bytes(columns);
  fill(outRe, 0, columns);
  fill(outIm, 0, columns);
  for (let row = 0; row < rows; row += 2, aRe += 2 * stride, aIm += 2 * stride) {
    const paired = row + 1 < rows;
    const bRe = paired ? aRe + stride : aRe,
      bIm = paired ? aIm + stride : aIm;
    const x0 = v128.load32_splat(yRe + bytes(row)),
      y0 = v128.load32_splat(yIm + bytes(row));
    const x1 = paired ? v128.load32_splat(yRe + bytes(row), 4) : zero();
    const y1 = paired ? v128.load32_splat(yIm + bytes(row), 4) : zero();
    for (let i: usize = 0; i < stride; i += 16) {
      const a = v128.load(aRe + i),
        b = v128.load(aIm + i),
        c = v128.load(bRe + i),
        d = v128.load(bIm + i);
      v128.store(outRe + i, add(v128.load(outRe + i), add(add(mul(a, x0), mul(b, y0)), add(mul(c, x1), mul(d, y1)))));
      v128.store(outIm + i, add(v128.load(outIm + i), add(sub(mul(a, y0), mul(b, x0)), sub(mul(c, y1), mul(d, x1)))));
    }
  }
}
