// partial.plain.ts explains the steps.
import { one } from 'rxsdr/simd/elementary';
import { allowRounding, imageOf, iterateOn, prepareProducts, updateAdjoint } from '../shared/iterated-products.simd';
import { add, bytes, splat } from 'rxsdr/simd/lanes';
import { energyOfRows } from 'rxsdr/simd/rows';
import {
  clear,
  energyOf,
  get,
  im,
  mix,
  plus,
  re,
  realDot,
  scale,
  takeFloats,
  takeVector,
  Vector,
  weighRows,
} from 'rxsdr/simd/vectors';
import {
  antennas,
  biases,
  channel,
  channelScale,
  gains,
  length,
  signal,
  solution,
  uncertainties,
  users,
} from './carrier.simd';
import { biasLanes, fitSpread, freedomAt, settle } from './spectrum.simd';
import { addDirection, emptySubspace, inverseForm, minimize, prepareSubspace, size } from './subspace.simd';

let residual: Vector = 0;
let matched: Vector = 0;
let gradient: Vector = 0;
let direction: Vector = 0;
let image: Vector = 0;
let weights: usize = 0;
let ridge: f32 = 0;
let theta: f32 = 0;
let distance: f32 = 0;

export function preparePartial(steps: i32): void {
  residual = takeVector(antennas * length);
  image = takeVector(antennas * length);
  matched = takeVector(users * length);
  gradient = takeVector(users * length);
  direction = takeVector(users * length);
  weights = takeFloats(users);
  prepareSubspace(steps);
  prepareProducts(antennas, users, length, steps);
  // The descent itself stops 30 dB short of the minimum, so it can bear more rounding than AMP.
  allowRounding(4e-8);
}

/** Returns false where no direction leads down. */
function descend(): bool {
  const sent = users * length,
    received = antennas * length;
  const left = energyOf(residual, received);
  updateAdjoint(matched, residual, left);
  mix(gradient, channelScale, matched, -ridge, solution, sent);
  for (let at: usize = 0; at < bytes(users); at += 16) {
    v128.store(weights + at, f32x4.div(one(), add(v128.load(gains + at), splat(ridge))));
  }
  weighRows(direction, weights, gradient, users, length);
  const energy = energyOf(direction, sent);
  if (!(energy > 1e-30)) return false;
  scale(direction, 1 / Mathf.sqrt(energy), direction, sent);
  imageOf(image, direction, distance * channelScale, left);
  scale(image, channelScale, image, received);
  addDirection(direction, image);
  distance = realDot(direction, gradient, sent) / (energyOf(image, received) + ridge);
  plus(solution, solution, distance, direction, sent);
  plus(residual, residual, -distance, image, received);
  return true;
}

function ridgeFor(mostFitted: f32): f32 {
  const freedom = min<f32>(freedomAt(theta), 0.99 * <f32>antennas);
  const noise = energyOf(residual, antennas * length) / (<f32>antennas - min<f32>(freedom, mostFitted * <f32>antennas));
  const ratio = (noise * freedom) / energyOf(solution, users * length);
  return ratio < 1e3 ? max<f32>(ratio, 1e-3 * theta + 1e-12) : 1e3;
}

function measuredSpread(): f32 {
  for (let at: usize = 0; at < bytes(users); at += 16)
    v128.store(weights + at, add(v128.load(gains + at), splat(ridge)));
  weighRows(direction, weights, solution, users, length);
  energyOfRows(weights, re(direction), im(direction), users, length);
  return fitSpread(theta, ridge, weights, inverseForm(direction));
}

function isDominated(): bool {
  energyOfRows(weights, re(direction), im(direction), users, length);
  let spent: f32 = 0;
  for (let user = 0; user < users; user++) spent += get(weights, user) * get(gains, user);
  return energyOf(image, antennas * length) > max<f32>(4.5, 0.1 * <f32>users) * spent;
}

export const DECLINED: f32 = -1;

/** Returns the progress of the last steps, or DECLINED. */
export function solvePartial(steps: i32, mayDecline: bool): f32 {
  let dominated = false;
  let progress: f32 = 0;
  const load = <f32>users / <f32>antennas;
  ridge = 0.03 * load;
  theta = load;
  clear(solution, users * length);
  scale(residual, 1, signal, antennas * length);
  emptySubspace();
  iterateOn(channel);
  distance = Infinity;
  for (let step = 1, going = true; going; step++) {
    going = descend() && step < steps;
    if (size === 0) break;
    if (step <= 3 && size === step && isDominated()) dominated = true;
    if (dominated && mayDecline) return DECLINED;
    if (going && step % 3 !== 2) continue;
    theta = settle(theta, ridge, 1, 3);
    const before = ridge;
    ridge = ridgeFor(going ? 0.4 : 1);
    const gained = minimize(residual, ridge);
    const cost = energyOf(residual, antennas * length) + ridge * energyOf(solution, users * length);
    progress = gained / (cost + 1e-9);
    const settled = progress < 1e-3 * min<f32>(load, 1) && ridge > 0.7 * before;
    going = going && size === step && !settled;
  }
  let spread: f32 = 1;
  for (let round = 0; round < 2 && size > 0; round++) {
    theta = settle(theta, ridge, spread, 4);
    spread = measuredSpread();
    theta = settle(theta, ridge, spread, 4);
    const before = ridge;
    ridge = ridgeFor(1);
    if (abs(ridge - before) < 0.1 * before) break;
    minimize(residual, ridge);
  }
  theta = settle(theta, ridge, spread, 8);
  const power = size > 0 ? energyOf(solution, users * length) / (freedomAt(theta) * <f32>length) : <f32>Infinity;
  for (let at: usize = 0; at < bytes(users); at += 16) {
    v128.store(biases + at, biasLanes(at, theta));
    v128.store(uncertainties + at, f32x4.div(splat(power * theta), add(v128.load(gains + at), splat(theta))));
  }
  return dominated ? 1 : size === steps ? progress : 0;
}
