// Products with one H inside a converging loop. Late steps change their vectors so little that the change can go through
// the coarse matrix. That is done only while its rounding stays far below the loop's residual.
import {
  addCoarseAdjoint,
  addCoarseForward,
  adjointError,
  coarsen,
  columnNorms,
  forwardError,
  prepareCoarseMatrix,
} from './coarse-matrix.simd';
import { add, bytes, firstLanes, mul, squared, sub, sum, zero } from 'rxsdr/simd/lanes';
import { adjointTimes, clear, energyOf, im, re, takeVector, times, Vector, weighRows } from 'rxsdr/simd/vectors';

let rows = 0;
let columns = 0;
let length = 0;
let tolerance: f32 = 0;
let worthwhile = false;
let coarse = false;
let channel: Vector = 0;
let change: Vector = 0;
// The last argument of each product, and the energy of the rounding errors in its result.
let lastX: Vector = 0;
let lastY: Vector = 0;
let forwardSpent: f32 = 0;
let adjointSpent: f32 = 0;

/** `share` is the part of the residual's energy that rounding may reach. */
export function allowRounding(share: f32): void {
  tolerance = share;
}

export function prepareProducts(antennas: i32, users: i32, columnsOfY: i32, iterations: i32): void {
  rows = antennas;
  columns = users;
  length = columnsOfY;
  worthwhile = length === 1 && iterations >= 12 && users >= 32 && antennas * users >= 4096;
  if (!worthwhile) return;
  prepareCoarseMatrix(rows, columns);
  change = takeVector(max(rows, columns));
  lastX = takeVector(columns);
  lastY = takeVector(rows);
}

/** Starts a loop on a new H. */
export function iterateOn(H: Vector): void {
  channel = H;
  coarse = worthwhile && coarsen(re(H), im(H));
  forwardSpent = adjointSpent = Infinity;
}

/* inline */ function affordable(spent: f32, energy: f32, residual: f32): bool {
  return spent < tolerance * residual && energy > 1e-30 && energy < 1e30;
}

/** One plane of `changeOf`, four samples at a time. */
/* inline */ function step(out: usize, v: usize, last: usize, norms: usize, at: usize, weighs: bool): v128 {
  const now = v128.load(v + at),
    difference = sub(now, v128.load(last + at)),
    result = weighs ? mul(difference, v128.load(norms + at)) : difference;
  v128.store(last + at, now);
  v128.store(out + at, result);
  return result;
}

/** Sets `change` to v − `last`, times the columns' norms if it `weighs`, and `last` to v. Returns the change's energy. */
/* inline */ function changeOf(v: Vector, last: Vector, count: i32, weighs: bool): f32 {
  const out = change,
    norms = columnNorms;
  let total = zero(),
    energy = zero();
  for (let at: usize = 0; at < bytes(count); at += 16) {
    total = add(total, energy);
    energy = squared(
      step(re(out), re(v), re(last), norms, at, weighs),
      step(im(out), im(v), im(last), norms, at, weighs),
    );
  }
  return sum(add(total, v128.and(energy, firstLanes(((count - 1) & 3) + 1))));
}

/** out = Hᴴy, where `out` holds the last such product, and `residual` is y's energy. */
export function updateAdjoint(out: Vector, y: Vector, residual: f32): void {
  if (coarse) {
    const energy = changeOf(y, lastY, rows, false);
    adjointSpent += adjointError() * energy;
    if (affordable(adjointSpent, energy, residual))
      return addCoarseAdjoint(re(out), im(out), re(change), im(change), energy);
    adjointSpent = 0;
  }
  adjointTimes(out, channel, y, rows, columns, length);
}

/** out = Hx, where `out` holds the last such product. */
export function updateForward(out: Vector, x: Vector, residual: f32): void {
  if (coarse) {
    const energy = changeOf(x, lastX, columns, true);
    forwardSpent += forwardError() * energy;
    if (affordable(forwardSpent, energy, residual))
      return addCoarseForward(re(out), im(out), re(change), im(change), energy);
    forwardSpent = 0;
  }
  times(out, channel, x, rows, columns, length);
}

/** out = Hd, for a direction whose image will enter the residual with a factor of about `distance`. */
export function imageOf(out: Vector, direction: Vector, distance: f32, residual: f32): void {
  const energy: f32 = coarse ? weigh(direction) : 0;
  if (affordable(forwardError() * energy * distance * distance, energy, residual)) {
    clear(out, rows);
    addCoarseForward(re(out), im(out), re(change), im(change), energy);
  } else {
    times(out, channel, direction, rows, columns, length);
  }
  if (!coarse) return;
  // A gain outside the range of independent entries shows a badly conditioned H, whose weak modes need every bit.
  const gain = energyOf(out, rows) / energy;
  coarse = gain > 0.02 && gain < 6;
}

/** Sets `change` to x times the columns' norms, and returns its energy. */
function weigh(x: Vector): f32 {
  weighRows(change, columnNorms, x, columns, 1);
  return energyOf(change, columns);
}
