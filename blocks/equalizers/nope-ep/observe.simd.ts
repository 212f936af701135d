// observe.plain.ts explains the steps. Small systems are solved four columns at a time, one in each lane.
import { factorizeOne } from 'rxsdr/simd/cholesky';
import { one } from 'rxsdr/simd/elementary';
import { add, bytes, firstLanes, mul, padded, splat, sub, sum, zero } from 'rxsdr/simd/lanes';
import { take } from 'rxsdr/simd/scratch';
import {
  adjointTimes,
  get,
  im,
  plus,
  re,
  set,
  skip,
  takeFloats,
  takeVector,
  times,
  Vector,
  vectorAt,
} from 'rxsdr/simd/vectors';
import {
  biases,
  diagonals,
  ENTRY,
  entryOf,
  factorizeSystems,
  prepareSystems,
  ridges,
  solveSystems,
  system,
} from './four-systems.simd';
import { imaginary, LEAST_RIDGE, put, real, UNHEARD } from './layout.simd';

/** Above this, four systems no longer fit the cache, and one is wide enough for the lanes. */
const MOST_IN_LANES = 32;

let users = 0;
let width = 0;
// A row for each of four columns. `steps` holds the right-hand sides until they are solved for.
let means: Vector = 0;
let steps: Vector = 0;
let variances: usize = 0;
let ridge: usize = 0;
let diagonal: usize = 0;
let bias: usize = 0;

function prepare(count: i32): void {
  users = count;
  width = padded(users);
  means = takeVector(4 * width);
  steps = takeVector(4 * width);
  variances = takeFloats(4 * width);
  ridge = takeFloats(4 * width);
  diagonal = takeFloats(4 * width);
  bias = takeFloats(4 * width);
}

function solveOne(lane: i32, G: Vector, root: Vector, half: Vector): void {
  const at = bytes(lane * width),
    step = skip(steps, lane * width);
  factorizeOne(re(root), im(root), diagonal + at, bias + at, re(G), im(G), ridge + at, users);
  times(half, root, step, users, users, 1);
  adjointTimes(step, root, half, users, users, 1);
}

function setSystem(lane: i32, G: Vector): void {
  for (let i = 0; i < users; i++) {
    for (let j = 0, at = entryOf(system, i, 0) + bytes(lane); j <= i; j++, at += ENTRY) {
      store<f32>(at, get(re(G), i * users + j));
      store<f32>(at, get(im(G), i * users + j), 16);
    }
  }
}

/* inline */ function gather(rows: usize, user: i32): v128 {
  return f32x4(get(rows, user), get(rows, width + user), get(rows, 2 * width + user), get(rows, 3 * width + user));
}

/* inline */ function scatter(rows: usize, user: i32, lanes: v128): void {
  v128.store32_lane(rows + bytes(user), lanes, 0);
  v128.store32_lane(rows + bytes(width + user), lanes, 1);
  v128.store32_lane(rows + bytes(2 * width + user), lanes, 2);
  v128.store32_lane(rows + bytes(3 * width + user), lanes, 3);
}

function solveFour(v: usize): void {
  for (let user = 0; user < users; user++) {
    v128.store(ridges + 16 * user, gather(ridge, user));
    v128.store(v + ENTRY * user, gather(re(steps), user));
    v128.store(v + ENTRY * user, gather(im(steps), user), 16);
  }
  factorizeSystems();
  solveSystems(v);
  for (let user = 0; user < users; user++) {
    scatter(re(steps), user, v128.load(v + ENTRY * user));
    scatter(im(steps), user, v128.load(v + ENTRY * user, 16));
    scatter(diagonal, user, v128.load(diagonals + 16 * user));
    scatter(bias, user, v128.load(biases + 16 * user));
  }
}

function pose(
  lane: i32,
  G: Vector,
  matched: Vector,
  priors: Vector,
  priorVariances: usize,
  leaks: Vector,
  leakVariances: usize,
  blurs: usize,
  amplitude: f32,
  noise: f32,
): void {
  const start = bytes(lane * width),
    gain = splat(amplitude),
    step = skip(steps, lane * width);
  for (let at: usize = 0; at < bytes(width); at += 16) {
    put(
      means,
      start + at,
      add(mul(gain, real(priors, at)), real(leaks, at)),
      add(mul(gain, imaginary(priors, at)), imaginary(leaks, at)),
    );
    const own = add(v128.load(priorVariances + at), v128.load(blurs + at));
    const variance = add(mul(mul(gain, gain), own), v128.load(leakVariances + at));
    v128.store(variances + start + at, variance);
    v128.store(ridge + start + at, f32x4.div(splat(noise), variance));
  }
  for (let user = 0; user < users; user++)
    set(ridge + start, user, max(get(ridge + start, user), LEAST_RIDGE * get(re(G), user * users + user)));
  times(step, G, skip(means, lane * width), users, users, 1);
  plus(step, matched, -1, step, users);
}

function finish(
  lane: i32,
  heard: Vector,
  heardVariances: usize,
  residual: usize,
  freedom: usize,
  forced: Vector,
): void {
  let energy = zero(),
    fitted = zero();
  for (let user = 0; user < users; user += 4) {
    const at = bytes(user),
      own = bytes(lane * width + user),
      present = firstLanes(users - user);
    const share = v128.and(v128.load(bias + own), present),
      weight = v128.load(ridge + own);
    const x = real(steps, own),
      y = imaginary(steps, own),
      p = real(means, own),
      q = imaginary(means, own);
    const unbias = f32x4.div(one(), share);
    const spread = mul(mul(v128.load(variances + own), mul(weight, v128.load(diagonal + own))), unbias);
    const isHeard = v128.and(f32x4.gt(share, splat(1e-18)), f32x4.lt(spread, splat(UNHEARD)));
    put(heard, at, add(p, v128.and(mul(x, unbias), isHeard)), add(q, v128.and(mul(y, unbias), isHeard)));
    v128.store(heardVariances + at, v128.bitselect(spread, splat(UNHEARD), isHeard));
    const overlap = add(mul(sub(real(forced, at), add(p, x)), x), mul(sub(imaginary(forced, at), add(q, y)), y));
    energy = add(energy, v128.and(mul(weight, overlap), present));
    fitted = add(fitted, share);
  }
  store<f32>(residual, sum(energy));
  store<f32>(freedom, sum(fitted));
}

export function observe(
  heardRe: usize,
  heardIm: usize,
  heardVariances: usize,
  residuals: usize,
  freedoms: usize,
  gramRe: usize,
  gramIm: usize,
  matchedRe: usize,
  matchedIm: usize,
  forcedRe: usize,
  forcedIm: usize,
  priorsRe: usize,
  priorsIm: usize,
  priorVariances: usize,
  leaksRe: usize,
  leaksIm: usize,
  leakVariances: usize,
  blurs: usize,
  noisePowers: usize,
  columns: usize,
  count: i32,
  amplitude: f32,
  userCount: i32,
  length: i32,
): void {
  prepare(userCount);
  const inLanes = users <= MOST_IN_LANES && (count > 2 || users <= 8),
    batch = inLanes ? 4 : 1;
  if (inLanes) prepareSystems(users);
  const root = takeVector(users * users),
    half = takeVector(users),
    sides = take(ENTRY * users);
  const carrierInLane = take(16);
  v128.store(carrierInLane, i32x4.splat(-1));
  for (let first = 0; first < count; first += batch) {
    for (let lane = 0; lane < batch; lane++) {
      const column = load<i32>(columns + bytes(min(first + lane, count - 1))),
        row = column * width,
        k = column / length;
      const G = skip(vectorAt(gramRe, gramIm), k * users * users);
      pose(
        lane,
        G,
        skip(vectorAt(matchedRe, matchedIm), row),
        skip(vectorAt(priorsRe, priorsIm), row),
        priorVariances + bytes(row),
        skip(vectorAt(leaksRe, leaksIm), row),
        leakVariances + bytes(row),
        blurs,
        amplitude,
        get(noisePowers, column),
      );
      if (!inLanes) solveOne(lane, G, root, half);
      else if (load<i32>(carrierInLane + bytes(lane)) !== k) setSystem(lane, G);
      store<i32>(carrierInLane + bytes(lane), k);
    }
    if (inLanes) solveFour(sides);
    for (let lane = 0; lane < min(batch, count - first); lane++) {
      const column = load<i32>(columns + bytes(first + lane)),
        row = column * width;
      finish(
        lane,
        skip(vectorAt(heardRe, heardIm), row),
        heardVariances + bytes(row),
        residuals + bytes(column),
        freedoms + bytes(column),
        skip(vectorAt(forcedRe, forcedIm), row),
      );
    }
  }
}
