import { bytes, lane0, lane1, lane2, lane3 } from './lanes.simd';
import { borrow } from './scratch.simd';
import { columnAt, packedBytes, packStrip, STEP, stripTile } from './strips.simd';
import { packAdjoint, PANEL_STEP, tile } from './tile.simd';

/** out = AᴴA for one carrier. Only the upper tiles are multiplied out. */
export function gramOf(outRe: usize, outIm: usize, aRe: usize, aIm: usize, rows: i32, columns: i32): void {
  const stride = bytes(columns);
  if (columns >= 32 && rows >= 32) upperByStrips(outRe, outIm, aRe, aIm, rows, columns);
  else upperByTiles(outRe, outIm, aRe, aIm, rows, columns);
  for (let i = 0; i < columns; i += 4) {
    for (let j = i + 4; j < columns; j += 4) {
      const upper = bytes(i * columns + j),
        lower = bytes(j * columns + i);
      mirror(outRe + lower, outRe + upper, stride, columns - j, f32x4.splat(0));
      mirror(outIm + lower, outIm + upper, stride, columns - j, f32x4.splat(-0));
    }
  }
}

function upperByTiles(outRe: usize, outIm: usize, aRe: usize, aIm: usize, rows: i32, columns: i32): void {
  const stride = bytes(columns),
    panel = borrow(<usize>rows * PANEL_STEP);
  for (let i = 0; i < columns; i += 4) {
    packAdjoint(panel, aRe + bytes(i), aIm + bytes(i), stride, rows);
    for (let j = i; j < columns; j += 4) {
      const at = bytes(i * columns + j);
      tile(
        outRe + at,
        outIm + at,
        stride,
        columns - i,
        columns - j,
        panel,
        aRe + bytes(j),
        aIm + bytes(j),
        stride,
        rows,
      );
    }
  }
}

function upperByStrips(outRe: usize, outIm: usize, aRe: usize, aIm: usize, rows: i32, columns: i32): void {
  const stride = bytes(columns),
    strips = borrow(packedBytes(rows, columns));
  for (let j = 0; j < columns; j += 8) {
    const right = columnAt(strips, rows, j);
    packStrip(right, aRe + bytes(j), aIm + bytes(j), stride, rows);
    for (let i = 0; i < min(j + 8, columns); i += 4) {
      const at = bytes(i * columns + j);
      stripTile(
        outRe + at,
        outIm + at,
        stride,
        columns - i,
        columns - j,
        columnAt(strips, rows, i),
        right,
        STEP * <usize>rows,
        rows,
      );
    }
  }
}

/* inline */ function mirror(to: usize, from: usize, stride: usize, rows: i32, sign: v128): void {
  const a = v128.xor(sign, v128.load(from)),
    b = v128.xor(sign, v128.load(from + stride));
  const c = v128.xor(sign, v128.load(from + 2 * stride)),
    d = v128.xor(sign, v128.load(from + 3 * stride));
  v128.store(to, lane0(a, b, c, d));
  if (rows > 1) v128.store(to + stride, lane1(a, b, c, d));
  if (rows > 2) v128.store(to + 2 * stride, lane2(a, b, c, d));
  if (rows > 3) v128.store(to + 3 * stride, lane3(a, b, c, d));
}
