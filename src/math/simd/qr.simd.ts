import { makeReflector, normalize, reflect, setMultiple } from './row-operations.simd';
import { clear, conjugate, copyStrided, get, im, re, set, skip, takeVector, Vector } from './vectors.simd';

/** Working memory for `decomposeQr`, good for any number of calls. */
export function takeQrRoom(rows: i32, columns: i32): Vector {
  return takeVector(2 * rows * columns + 2 * columns + 16);
}

/**
 * A = QR for one carrier, by Householder's reflections. With n = min(rows, columns), Q is rows × n with orthonormal
 * columns, whatever A's rank, and R is n × columns with a real diagonal that is not negative. It may overrun both.
 */
export function decomposeQr(q: Vector, r: Vector, a: Vector, room: Vector, rows: i32, columns: i32): void {
  const size = min(rows, columns),
    reflectors = skip(room, rows * columns + 4),
    phases = skip(reflectors, rows * columns + 4),
    spare = skip(phases, columns + 4);
  const scale = normalize(room, a, rows * columns);
  clear(r, size * columns);
  for (let k = 0; k < size; k++) {
    const w = skip(reflectors, k * rows),
      corner = skip(room, k * columns + k),
      out = skip(r, k * columns + k);
    copyStrided(w, 1, corner, columns, rows - k);
    conjugate(w, w, rows - k);
    const norm = makeReflector(w, skip(phases, k), rows - k);
    reflect(corner, columns, w, spare, rows - k, columns - k);
    setMultiple(out, scale * get(re(phases), k), scale * get(im(phases), k), corner, columns - k);
    set(re(out), 0, scale * norm);
    set(im(out), 0, 0);
  }
  clear(q, rows * size);
  for (let k = size - 1; k >= 0; k--) {
    const corner = skip(q, k * size + k);
    set(re(corner), 0, get(re(phases), k));
    set(im(corner), 0, -get(im(phases), k));
    reflect(corner, size, skip(reflectors, k * rows), spare, rows - k, size - k);
  }
}
