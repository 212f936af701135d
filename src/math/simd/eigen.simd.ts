// Householder's reflections make the matrix real and tridiagonal, and shifted QL steps make that diagonal.
import {
  addMultiple,
  combineRows,
  magnitude,
  makeReflector,
  normalize,
  reflect,
  rotateRows,
  setIdentity,
  setMultiple,
  subtractOuter,
} from './row-operations.simd';
import { get, im, re, realDot, set, skip, takeVector, Vector } from './vectors.simd';

/** Working memory for `decomposeHermitian`, good for any number of calls. */
export function takeEigenRoom(size: i32): Vector {
  return takeVector(size * size + 3 * size + 16);
}

/**
 * A = Zᴴ·diag(values)·Z for one carrier's Hermitian A. The values ascend, and row i of Z is the adjoint of
 * eigenvector i, with its first entry real and not negative.
 */
export function decomposeHermitian(values: usize, z: Vector, a: Vector, room: Vector, size: i32): void {
  const bands = skip(room, size * size + 4),
    spare = skip(bands, 2 * size + 4);
  const scale = normalize(room, a, size * size);
  tridiagonalize(re(bands), im(bands), z, room, spare, size);
  diagonalize(re(bands), im(bands), z, size);
  for (let i = 0; i < size; i++) {
    let least = i;
    for (let j = i + 1; j < size; j++) if (read(re(bands), j) < read(re(bands), least)) least = j;
    set(values, i, scale * <f32>read(re(bands), least));
    write(re(bands), least, read(re(bands), i));
    const row = skip(z, i * size);
    if (least !== i) rotateRows(row, skip(z, least * size), 0, 1, size);
    const first = <f32>magnitude(row, 0);
    if (first > 1e-30) setMultiple(row, get(re(row), 0) / first, -get(im(row), 0) / first, row, size);
  }
}

/* inline */ function read(band: usize, index: i32): f64 {
  return load<f64>(band + ((<usize>index) << 3));
}
/* inline */ function write(band: usize, index: i32, value: f64): void {
  store<f64>(band + ((<usize>index) << 3), value);
}

function tridiagonalize(diagonal: usize, beside: usize, z: Vector, a: Vector, spare: Vector, size: i32): void {
  const phase = skip(spare, size + 4);
  let cos: f32 = 1,
    sin: f32 = 0;
  setIdentity(z, size);
  for (let k = 0; k < size; k++) {
    write(diagonal, k, get(re(a), k * size + k));
    write(beside, k, 0);
    const rest = size - k - 1;
    if (rest === 0) break;
    const w = skip(a, k * size + k + 1),
      block = skip(w, size),
      below = skip(z, (k + 1) * size);
    write(beside, k, makeReflector(w, phase, rest));
    combineRows(spare, w, block, size, rest, rest);
    addMultiple(spare, -realDot(spare, w, rest) / 2, 0, w, rest);
    subtractOuter(block, size, w, spare, rest, rest);
    subtractOuter(block, size, spare, w, rest, rest);
    reflect(below, size, w, spare, rest, size);
    const turned = cos * get(re(phase), 0) - sin * get(im(phase), 0);
    sin = cos * get(im(phase), 0) + sin * get(re(phase), 0);
    cos = turned;
    setMultiple(below, cos, sin, below, size);
  }
}

function diagonalize(diagonal: usize, beside: usize, z: Vector, size: i32): void {
  for (let top = 0; top < size; top++) {
    for (let step = 0; step < 60; step++) {
      let end = top;
      while (end < size - 1 && abs(read(beside, end)) > 1e-10) end++;
      if (end === top) break;
      const gap = (read(diagonal, top + 1) - read(diagonal, top)) / (2 * read(beside, top));
      const shift = read(diagonal, top) - read(beside, top) / (gap + copysign(Math.sqrt(gap * gap + 1), gap));
      let lead = read(diagonal, end) - shift,
        cos = 1.0,
        sin = 1.0,
        moved = 0.0;
      for (let i = end - 1; i >= top; i--) {
        const bulge = sin * read(beside, i),
          kept = cos * read(beside, i),
          length = Math.sqrt(bulge * bulge + lead * lead);
        write(beside, i + 1, length);
        sin = length > 0 ? bulge / length : 0;
        cos = length > 0 ? lead / length : 1;
        const lower = read(diagonal, i + 1) - moved,
          mixed = (read(diagonal, i) - lower) * sin + 2 * cos * kept;
        moved = sin * mixed;
        write(diagonal, i + 1, lower + moved);
        lead = cos * mixed - kept;
        rotateRows(skip(z, i * size), skip(z, (i + 1) * size), <f32>cos, <f32>sin, size);
      }
      write(diagonal, top, read(diagonal, top) - moved);
      write(beside, top, lead);
      write(beside, end, 0);
    }
  }
}
