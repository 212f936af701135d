// Four Hermitian systems (G + Λ)x = b of one size, one in each lane. A complex entry takes 32 bytes: real, then imaginary.
import { one } from 'rxsdr/simd/elementary';
import { add, mul, splat, squared, sub, zero } from 'rxsdr/simd/lanes';
import { take } from 'rxsdr/simd/scratch';

export const ENTRY: usize = 32;

let size: usize = 0;
/** G's lower triangle, by rows. */
export let system: usize = 0;
/** Cholesky's L, by rows, and its inverse X, by columns. */
let lower: usize = 0;
let inverse: usize = 0;
/** One vector for each unknown: Λ, the diagonal of (G + Λ)⁻¹, and that of (G + Λ)⁻¹G. */
export let ridges: usize = 0;
export let diagonals: usize = 0;
export let biases: usize = 0;

export function prepareSystems(unknowns: i32): void {
  size = <usize>unknowns;
  system = take(size * size * ENTRY);
  lower = take(size * size * ENTRY);
  inverse = take(size * size * ENTRY);
  ridges = take(size * 16);
  diagonals = take(size * 16);
  biases = take(size * 16);
}

/* inline */ export function entryOf(matrix: usize, row: usize, column: usize): usize {
  return matrix + (row * size + column) * ENTRY;
}

/** Stores factor·(x + jy − Σ a·b) over `count` entries, with b conjugated if asked. */
/* inline */ function remainder(
  out: usize,
  factor: v128,
  x: v128,
  y: v128,
  a: usize,
  b: usize,
  count: usize,
  conjugated: bool,
): void {
  for (const end = a + count * ENTRY; a < end; a += ENTRY, b += ENTRY) {
    const p = v128.load(a),
      q = v128.load(a, 16),
      r = v128.load(b),
      s = v128.load(b, 16);
    x = sub(x, conjugated ? add(mul(p, r), mul(q, s)) : sub(mul(p, r), mul(q, s)));
    y = sub(y, conjugated ? sub(mul(q, r), mul(p, s)) : add(mul(q, r), mul(p, s)));
  }
  v128.store(out, mul(factor, x));
  v128.store(out, mul(factor, y), 16);
}

/* inline */ export function energyOfEntries(at: usize, count: usize): v128 {
  let total = zero();
  for (const end = at + count * ENTRY; at < end; at += ENTRY)
    total = add(total, squared(v128.load(at), v128.load(at, 16)));
  return total;
}

/** L's diagonal holds the inverses of its entries. */
/* inline */ function inversePivot(row: usize): v128 {
  return v128.load(entryOf(lower, row, row));
}

export function factorizeSystems(): void {
  for (let i: usize = 0; i < size; i++) {
    const row = entryOf(lower, i, 0),
      given = entryOf(system, i, 0);
    for (let j: usize = 0; j < i; j++) {
      const at = j * ENTRY;
      remainder(
        row + at,
        inversePivot(j),
        v128.load(given + at),
        v128.load(given + at, 16),
        row,
        entryOf(lower, j, 0),
        j,
        true,
      );
    }
    const schur = f32x4.pmax(sub(v128.load(given + i * ENTRY), energyOfEntries(row, i)), zero());
    const share = f32x4.div(one(), f32x4.pmax(add(schur, v128.load(ridges + 16 * i)), splat(1e-30)));
    const root = f32x4.sqrt(share);
    v128.store(diagonals + 16 * i, share);
    v128.store(biases + 16 * i, mul(schur, share));
    v128.store(row + i * ENTRY, root);
    v128.store(entryOf(inverse, i, i), root);
    v128.store(entryOf(inverse, i, i), zero(), 16);
    for (let j: usize = 0; j < i; j++)
      remainder(entryOf(inverse, j, i), root, zero(), zero(), row + j * ENTRY, entryOf(inverse, j, j), i - j, false);
  }
  for (let j: usize = 0; j < size; j++) {
    const below = energyOfEntries(entryOf(inverse, j, j + 1), size - j - 1),
      at = 16 * j;
    v128.store(diagonals + at, add(v128.load(diagonals + at), below));
    v128.store(biases + at, sub(v128.load(biases + at), mul(v128.load(ridges + at), below)));
  }
}

/** v becomes L⁻¹v. */
export function whiten(v: usize): void {
  for (let i: usize = 0; i < size; i++) {
    const at = v + i * ENTRY;
    remainder(at, inversePivot(i), v128.load(at), v128.load(at, 16), entryOf(lower, i, 0), v, i, false);
  }
}

/** v becomes (G + Λ)⁻¹v. */
export function solveSystems(v: usize): void {
  whiten(v);
  for (let j: usize = 0; j < size; j++) {
    const at = v + j * ENTRY;
    remainder(at, splat(-1), zero(), zero(), at, entryOf(inverse, j, j), size - j, true);
  }
}
