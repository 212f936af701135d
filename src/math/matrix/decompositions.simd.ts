import { decomposeHermitian, takeEigenRoom } from '../simd/eigen.simd';
import { bytes } from '../simd/lanes.simd';
import { decomposeQr, takeQrRoom } from '../simd/qr.simd';
import { skip, vectorAt } from '../simd/vectors.simd';

export function qr(
  qRe: usize,
  qIm: usize,
  rRe: usize,
  rIm: usize,
  aRe: usize,
  aIm: usize,
  carriers: i32,
  rows: i32,
  columns: i32,
): void {
  const room = takeQrRoom(rows, columns),
    size = min(rows, columns);
  for (let k = 0; k < carriers; k++) {
    const q = skip(vectorAt(qRe, qIm), k * rows * size),
      r = skip(vectorAt(rRe, rIm), k * size * columns);
    decomposeQr(q, r, skip(vectorAt(aRe, aIm), k * rows * columns), room, rows, columns);
  }
}

export function eigen(values: usize, zRe: usize, zIm: usize, aRe: usize, aIm: usize, carriers: i32, size: i32): void {
  const room = takeEigenRoom(size);
  for (let k = 0; k < carriers; k++) {
    const at = k * size * size;
    decomposeHermitian(
      values + bytes(k * size),
      skip(vectorAt(zRe, zIm), at),
      skip(vectorAt(aRe, aIm), at),
      room,
      size,
    );
  }
}
