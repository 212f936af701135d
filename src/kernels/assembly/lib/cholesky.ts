// Elimination on [G + Λ | I] gives Cholesky's R and its inverse adjoint X in one pass, four rows at a time.
// A working row holds X's columns up to the end of its block of four, and R's from there on, moved four to the right.
import { add, bytes, firstLanes, hoisted, mul, padded, splat, squared, sub, zero } from './lanes';
import { fill } from './rows';
import { borrow } from './scratch';
import { packAdjoint, PANEL_STEP, tile } from './tile';

const identity = memory.data<f32>([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 16);

/** Factorizes one carrier as `kernels.factorize` describes, and returns its inflation. */
export function factorizeOne(
  xRe: usize,
  xIm: usize,
  diagonal: usize,
  bias: usize,
  gRe: usize,
  gIm: usize,
  ridge: usize,
  size: i32,
): f32 {
  const width = padded(size);
  const stride = bytes(width + 4),
    plane = stride * <usize>width;
  const re = borrow(2 * plane + <usize>width * PANEL_STEP),
    im = re + plane,
    panel = im + plane;
  let sound = true;
  for (let block = 0; block < size; block += 4) {
    const rowsRe = re + stride * <usize>block,
      rowsIm = im + stride * <usize>block;
    const split = bytes(block + 4);
    if (block > 0) {
      packAdjoint(panel, re + split, im + split, stride, block);
      for (let column = 0; column < block; column += 4) {
        const at = bytes(column),
          first = stride * <usize>column + at;
        tile(
          rowsRe + at,
          rowsIm + at,
          stride,
          4,
          4,
          panel + <usize>column * PANEL_STEP,
          re + first,
          im + first,
          stride,
          block - column,
        );
      }
      for (let at = split; at < stride; at += 16)
        tile(rowsRe + at, rowsIm + at, stride, 4, 4, panel, re + at, im + at, stride, block);
    }
    for (let row = block; row < min(block + 4, size); row++) {
      const rowRe = re + stride * <usize>row,
        rowIm = im + stride * <usize>row;
      const pivotAt = bytes(row + 4);
      startRow(rowRe, gRe + bytes(row * size), v128.load(identity + ((<usize>(row - block)) << 4)), split, stride);
      startRow(rowIm, gIm + bytes(row * size), zero(), split, stride);
      for (let back = stride * <usize>(row - block); back > 0; back -= stride) {
        const aboveRe = rowRe - back,
          aboveIm = rowIm - back;
        const a = v128.load32_splat(aboveRe + pivotAt),
          b = v128.load32_splat(aboveIm + pivotAt);
        for (let i: usize = 0; i < stride; i += 16) {
          const x = v128.load(aboveRe + i),
            y = v128.load(aboveIm + i);
          v128.store(rowRe + i, sub(v128.load(rowRe + i), add(mul(a, x), mul(b, y))));
          v128.store(rowIm + i, sub(v128.load(rowIm + i), sub(mul(a, y), mul(b, x))));
        }
      }
      const schur = load<f32>(rowRe + pivotAt);
      const pivot = schur + load<f32>(ridge + bytes(row));
      const usable = pivot > 1e-30 && pivot < 1e30;
      sound = sound && usable;
      const inverse: f32 = usable ? 1 / pivot : 0;
      store<f32>(diagonal + bytes(row), inverse);
      store<f32>(bias + bytes(row), schur * inverse);
      const scale = hoisted(splat(Mathf.sqrt(inverse)));
      for (let i: usize = 0; i < stride; i += 16) {
        v128.store(rowRe + i, mul(scale, v128.load(rowRe + i)));
        v128.store(rowIm + i, mul(scale, v128.load(rowIm + i)));
      }
    }
  }
  const below = panel;
  copyLower(xRe, xIm, below, re, im, stride, size);
  let inflation: f32 = 0;
  for (let row = 0; row < size; row++) {
    const at = bytes(row),
      rest = load<f32>(below + at),
      lambda = load<f32>(ridge + at);
    const total = load<f32>(diagonal + at) + rest;
    store<f32>(diagonal + at, total);
    store<f32>(bias + at, load<f32>(bias + at) - lambda * rest);
    const ratio = total * (load<f32>(gRe + bytes(row * size + row)) + lambda);
    if (!(ratio <= inflation)) inflation = ratio;
    sound = sound && ratio < 1e30;
  }
  return sound ? inflation : Infinity;
}

/** Turns the sum that the tiles left in a row into [I | G] less that sum. */
/* inline */ function startRow(row: usize, gram: usize, unit: v128, split: usize, stride: usize): void {
  for (let i: usize = 0; i < split - 16; i += 16) v128.store(row + i, f32x4.neg(v128.load(row + i)));
  v128.store(row + split - 16, unit);
  if (split === 16) for (let i = split; i < stride; i += 16) v128.store(row + i, v128.load(gram + i - 16));
  else for (let i = split; i < stride; i += 16) v128.store(row + i, sub(v128.load(gram + i - 16), v128.load(row + i)));
}

/** Copies X out, and sums |X|² down each column below the diagonal. */
/* inline */ function copyLower(
  xRe: usize,
  xIm: usize,
  below: usize,
  re: usize,
  im: usize,
  stride: usize,
  size: i32,
): void {
  fill(below, 0, size);
  for (let row = 0; row < size; row++, re += stride, im += stride, xRe += bytes(size), xIm += bytes(size)) {
    let i: usize = 0;
    for (; i <= bytes(row); i += 16) {
      const x = v128.load(re + i),
        y = v128.load(im + i);
      v128.store(xRe + i, x);
      v128.store(xIm + i, y);
      v128.store(below + i, add(v128.load(below + i), v128.and(squared(x, y), firstLanes(row - <i32>(i >> 2)))));
    }
    for (; i < bytes(size); i += 16) {
      v128.store(xRe + i, zero());
      v128.store(xIm + i, zero());
    }
  }
}
