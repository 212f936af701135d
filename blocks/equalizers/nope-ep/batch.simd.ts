// Solves (G + Λ)x = b for a batch of columns, each with a row of users. Small systems take one lane each.
import { factorizeOne } from 'rxsdr/simd/cholesky';
import { bytes, lane0, lane1, lane2, lane3 } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { take } from 'rxsdr/simd/scratch';
import { adjointTimes, get, im, re, set, takeFloats, takeVector, times, Vector } from 'rxsdr/simd/vectors';
import {
  biases,
  diagonals,
  ENTRY,
  entryOf,
  factorizeSystems,
  inversePivots,
  ridges,
  solveSystems,
  system,
  systemBytes,
  useSystems,
} from './four-systems.simd';
import { LEAST_RIDGE } from './layout.simd';
import { carriers, gramAt, users, width } from './problem.simd';

/** Above this, four systems no longer fit the cache, and one is wide enough for the lanes. */
const MOST_IN_LANES = 32;

/** b, and then x. */
export let sides: Vector = 0;
export let ridge: usize = 0;
/** The diagonals of (G + Λ)⁻¹ and of (G + Λ)⁻¹G, and the inverses of Cholesky's squared pivots. */
export let diagonal: usize = 0;
export let bias: usize = 0;
export let pivots: usize = 0;
/** For each carrier, a row of the least ridges. */
let floors: usize = 0;
let inLanes = false;
let isFactorized = false;
let root: Vector = 0;
let half: Vector = 0;
let systems: usize = 0;
let laneSides: usize = 0;
let carrierInLane: usize = 0;

export function prepareBatches(): void {
  sides = takeVector(4 * width);
  ridge = takeFloats(4 * width);
  diagonal = takeFloats(4 * width);
  bias = takeFloats(4 * width);
  pivots = takeFloats(4 * width);
  floors = takeFloats(carriers * width);
  root = takeVector(users * users);
  half = takeVector(users);
  carrierInLane = take(16);
  v128.store(carrierInLane, i32x4.splat(-1));
  fill(ridge, 1, 4 * width);
  fill(re(sides), 0, 4 * width);
  fill(im(sides), 0, 4 * width);
  fill(floors, 0, carriers * width);
  for (let k = 0; k < carriers; k++)
    for (let user = 0; user < users; user++)
      set(floors, k * width + user, LEAST_RIDGE * get(re(gramAt(k)), user * users + user));
  if (users > MOST_IN_LANES) return;
  systems = take(systemBytes(users));
  laneSides = take(ENTRY * width);
  // Stale integers in the places of the users who fill up a row would be slow subnormals.
  if (users === width) return;
  useSystems(systems, users);
  fill(ridges, 1, 16 * width);
}

/** Returns how many of the `count` columns to come a batch holds. */
export function startBatches(count: i32): i32 {
  inLanes = users <= MOST_IN_LANES && (count > 1 || users <= 4);
  isFactorized = false;
  if (inLanes) useSystems(systems, users);
  return inLanes ? 4 : 1;
}

function setSystem(lane: i32, G: Vector, everyLane: bool): void {
  for (let i = 0; i < users; i++) {
    for (let j = 0, at = entryOf(system, i, 0); j <= i; j++, at += ENTRY) {
      const from = bytes(i * users + j);
      if (everyLane) {
        v128.store(at, v128.load32_splat(re(G) + from));
        v128.store(at, v128.load32_splat(im(G) + from), 16);
      } else {
        store<f32>(at + bytes(lane), load<f32>(re(G) + from));
        store<f32>(at + bytes(lane), load<f32>(im(G) + from), 16);
      }
    }
  }
}

/** Gives a lane its carrier's G, and raises its row of `ridge` to what float32 needs. */
/* inline */ export function enter(lane: i32, k: i32): void {
  for (let at: usize = 0, own = ridge + bytes(lane * width); at < bytes(width); at += 16)
    v128.store(own + at, f32x4.pmax(v128.load(own + at), v128.load(floors + bytes(k * width) + at)));
  if (load<i32>(carrierInLane + bytes(lane)) === k || !inLanes) return;
  isFactorized = false;
  // The later lanes mostly follow the first, and any that stay idle then hold a sound system.
  setSystem(lane, gramAt(k), lane === 0);
  if (lane === 0) v128.store(carrierInLane, i32x4.splat(k));
  else store<i32>(carrierInLane + bytes(lane), k);
}

/** Transposes four rows of users into a vector for each user, `step` bytes apart. Returns whether any has changed. */
/* inline */ function toLanes(to: usize, step: usize, rows: usize): bool {
  const stride = bytes(width);
  let changes = i32x4.splat(0);
  for (const end = rows + stride; rows < end; rows += 16, to += 4 * step) {
    const a = v128.load(rows),
      b = v128.load(rows + stride),
      c = v128.load(rows + 2 * stride),
      d = v128.load(rows + 3 * stride);
    changes = v128.or(changes, replace(to, lane0(a, b, c, d)));
    changes = v128.or(changes, replace(to + step, lane1(a, b, c, d)));
    changes = v128.or(changes, replace(to + 2 * step, lane2(a, b, c, d)));
    changes = v128.or(changes, replace(to + 3 * step, lane3(a, b, c, d)));
  }
  return v128.any_true(changes);
}

/* inline */ function replace(at: usize, lanes: v128): v128 {
  const changes = v128.xor(v128.load(at), lanes);
  v128.store(at, lanes);
  return changes;
}

/* inline */ function toRows(rows: usize, from: usize, step: usize): void {
  const stride = bytes(width);
  for (const end = rows + stride; rows < end; rows += 16, from += 4 * step) {
    const a = v128.load(from),
      b = v128.load(from + step),
      c = v128.load(from + 2 * step),
      d = v128.load(from + 3 * step);
    v128.store(rows, lane0(a, b, c, d));
    v128.store(rows + stride, lane1(a, b, c, d));
    v128.store(rows + 2 * stride, lane2(a, b, c, d));
    v128.store(rows + 3 * stride, lane3(a, b, c, d));
  }
}

/** `k` is the first lane's carrier. Columns whose priors are alike, as at the start, share one factorization. */
export function solveBatch(k: i32): void {
  if (!inLanes) {
    factorizeOne(re(root), im(root), diagonal, bias, re(gramAt(k)), im(gramAt(k)), ridge, users);
    for (let user = 0; user < users; user++) {
      const inverseRoot = get(re(root), user * users + user);
      set(pivots, user, inverseRoot * inverseRoot);
    }
    times(half, root, sides, users, users, 1);
    adjointTimes(sides, root, half, users, users, 1);
    return;
  }
  if (toLanes(ridges, 16, ridge) || !isFactorized) {
    factorizeSystems();
    toRows(diagonal, diagonals, 16);
    toRows(bias, biases, 16);
    toRows(pivots, inversePivots, 16);
    isFactorized = true;
  }
  toLanes(laneSides, ENTRY, re(sides));
  toLanes(laneSides + 16, ENTRY, im(sides));
  solveSystems(laneSides);
  toRows(re(sides), laneSides, ENTRY);
  toRows(im(sides), laneSides + 16, ENTRY);
}
