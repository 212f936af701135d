// Four Hermitian systems (G + Λ)x = b of one size, one in each lane. A complex entry takes 32 bytes: real, then imaginary.
import { one } from 'rxsdr/simd/elementary';
import { add, mul, splat, padded, squared, sub, zero } from 'rxsdr/simd/lanes';

export const ENTRY: usize = 32;

let size: usize = 0;
/** G's lower triangle, by rows. */
export let system: usize = 0;
/** Cholesky's L, by rows, and its inverse X, by columns. */
let lower: usize = 0;
let inverse: usize = 0;
/** One vector for each unknown: Λ, the diagonal of (G + Λ)⁻¹, that of (G + Λ)⁻¹G, and the inverse of L's squared. */
export let ridges: usize = 0;
export let diagonals: usize = 0;
export let biases: usize = 0;
export let inversePivots: usize = 0;

/* inline */ export function systemBytes(unknowns: i32): usize {
  return 3 * ENTRY * <usize>(unknowns * unknowns) + 64 * <usize>padded(unknowns);
}

/** Works in `room`, which has `systemBytes` and keeps what was left there. */
export function useSystems(room: usize, unknowns: i32): void {
  size = <usize>unknowns;
  const row = 16 * <usize>padded(unknowns);
  system = room;
  lower = system + size * size * ENTRY;
  inverse = lower + size * size * ENTRY;
  ridges = inverse + size * size * ENTRY;
  diagonals = ridges + row;
  biases = diagonals + row;
  inversePivots = biases + row;
}

/* inline */ export function entryOf(matrix: usize, row: usize, column: usize): usize {
  return matrix + (row * size + column) * ENTRY;
}

/** sum − (a ∓ b), for one part of a complex product. */
/* inline */ function less(sum: v128, a: v128, b: v128, minus: bool): v128 {
  return sub(sum, minus ? sub(a, b) : add(a, b));
}

/* inline */ function putEntry(at: usize, factor: v128, x: v128, y: v128): void {
  v128.store(at, mul(factor, x));
  v128.store(at, mul(factor, y), 16);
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
    x = less(x, mul(p, r), mul(q, s), !conjugated);
    y = less(y, mul(q, r), mul(p, s), conjugated);
  }
  putEntry(out, factor, x, y);
}

/** Two remainders that share b, which saves a quarter of the loads and half of the loops. The second's parts lie `next` bytes on. Only a
 * `conjugated` pair starts `from` somewhere. */
/* inline */ function twoRemainders(
  out: usize,
  factor: v128,
  from: usize,
  a: usize,
  b: usize,
  count: usize,
  next: usize,
  conjugated: bool,
): void {
  let x = conjugated ? v128.load(from) : zero(),
    y = conjugated ? v128.load(from, 16) : zero(),
    u = conjugated ? v128.load(from + next) : zero(),
    v = conjugated ? v128.load(from + next, 16) : zero();
  for (const end = a + count * ENTRY; a < end; a += ENTRY, b += ENTRY) {
    const r = v128.load(b),
      s = v128.load(b, 16);
    let p = v128.load(a),
      q = v128.load(a, 16);
    x = less(x, mul(p, r), mul(q, s), !conjugated);
    y = less(y, mul(q, r), mul(p, s), conjugated);
    p = v128.load(a + next);
    q = v128.load(a + next, 16);
    u = less(u, mul(p, r), mul(q, s), !conjugated);
    v = less(v, mul(q, r), mul(p, s), conjugated);
  }
  putEntry(out, factor, x, y);
  putEntry(out + next, factor, u, v);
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
  const next = size * ENTRY;
  for (let j: usize = 0; j < size; j++) {
    const row = entryOf(lower, j, 0),
      own = j * ENTRY;
    const schur = f32x4.pmax(sub(v128.load(entryOf(system, j, j)), energyOfEntries(row, j)), zero());
    const share = f32x4.div(one(), f32x4.pmax(add(schur, v128.load(ridges + 16 * j)), splat(1e-30)));
    const root = f32x4.sqrt(share);
    v128.store(inversePivots + 16 * j, share);
    v128.store(biases + 16 * j, mul(schur, share));
    v128.store(row + own, root);
    let i = j + 1;
    for (let below = row + next; i + 1 < size; i += 2, below += 2 * next)
      twoRemainders(below + own, root, entryOf(system, i, j), below, row, j, next, true);
    if (i < size) {
      const given = entryOf(system, i, j),
        below = entryOf(lower, i, 0);
      remainder(below + own, root, v128.load(given), v128.load(given, 16), below, row, j, true);
    }

    // X's row j. The second of two columns starts a row later, so it gets a zero above its diagonal.
    putEntry(entryOf(inverse, j, j), root, one(), zero());
    if (j & 1) putEntry(entryOf(inverse, j, j - 1), root, zero(), zero());
    for (i = 0; i + 1 < j; i += 2)
      twoRemainders(entryOf(inverse, i, j), root, 0, entryOf(inverse, i, i), row + i * ENTRY, j - i, next, false);
    if (i < j)
      remainder(entryOf(inverse, i, j), root, zero(), zero(), entryOf(inverse, i, i), row + i * ENTRY, 1, false);
  }
  for (let j: usize = 0; j < size; j++) {
    const below = energyOfEntries(entryOf(inverse, j, j + 1), size - j - 1),
      at = 16 * j;
    v128.store(diagonals + at, add(v128.load(inversePivots + at), below));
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
