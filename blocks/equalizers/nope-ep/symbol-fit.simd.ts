// symbol-fit.plain.ts explains the steps.
import { add, bytes, firstLanes, mul, splat, sub, sum, zero } from 'rxsdr/simd/lanes';
import { fill } from 'rxsdr/simd/rows';
import { get, takeFloats } from 'rxsdr/simd/vectors';
import { columns, users, width } from './problem.simd';

const DOUBT: f32 = 3;

export let amplitude: f32 = 0;
export let provenBlur: f32 = 0;
export let blurs: usize = 0;
export let likelyBlurs: usize = 0;
/** A row of users each. */
export let overlapSums: usize = 0;
export let energySums: usize = 0;
export let surprises: usize = 0;
export let informations: usize = 0;

export function prepareFit(): void {
  blurs = takeFloats(2 * width);
  likelyBlurs = blurs + bytes(width);
  overlapSums = takeFloats(4 * width);
  energySums = overlapSums + bytes(width);
  surprises = energySums + bytes(width);
  informations = surprises + bytes(width);
}

export function startFit(first: f32): void {
  amplitude = first;
  provenBlur = 0;
  fill(blurs, 0, 2 * width);
}

/* inline */ export function clearSums(): void {
  fill(overlapSums, 0, 4 * width);
}

/* inline */ export function enlarge(factor: f32): void {
  amplitude *= factor;
}

/* inline */ export function rescale(factor: f32): void {
  if (!isNaN(factor)) enlarge(min<f32>(max<f32>(factor, 0.5), 2));
}

export function leastBlur(): f32 {
  let least: f32 = Infinity;
  for (let user = 0; user < users; user++) least = min(least, get(blurs, user));
  return least;
}

/* inline */ function ofUsers(row: usize, user: i32): v128 {
  return v128.and(v128.load(row + bytes(user)), firstLanes(users - user));
}

export function fitToConstellation(): void {
  let overlap = zero(),
    energy = zero(),
    surprise = zero(),
    weights = zero(),
    weighted = zero();
  for (let user = 0; user < users; user += 4) {
    overlap = add(overlap, ofUsers(overlapSums, user));
    energy = add(energy, ofUsers(energySums, user));
    surprise = add(surprise, ofUsers(surprises, user));
    weights = add(weights, ofUsers(informations, user));
    weighted = add(weighted, mul(ofUsers(informations, user), v128.load(blurs + bytes(user))));
  }
  rescale(sum(overlap) / sum(energy));
  const information = sum(weights);
  if (!(information > 0)) return;
  const believed = sum(weighted) / information,
    pooled = believed + sum(surprise) / information;
  const scatter: f32 = 1 / sqrt(information);
  const chance = max<f32>(scatter - believed / sqrt(<f32>columns * <f32>users), 0.1 * scatter);
  const margin = DOUBT * chance;
  provenBlur = pooled > margin ? pooled - (margin * margin) / pooled : 0;
  const likely = splat(max<f32>(pooled - 0.3 * chance, 0)),
    trust = splat(<f32>columns / <f32>(columns + 16));
  for (let user = 0; user < users; user += 4) {
    const at = bytes(user),
      own = ofUsers(informations, user),
      before = v128.load(blurs + at);
    const lead = sub(add(before, f32x4.div(v128.load(surprises + at), own)), splat(max<f32>(pooled, 0)));
    const allowed = f32x4.div(splat(2.5), f32x4.sqrt(own));
    const difference = mul(trust, sub(lead, f32x4.pmin(f32x4.pmax(lead, f32x4.neg(allowed)), allowed)));
    const blur = f32x4.pmin(f32x4.pmax(add(splat(provenBlur), difference), zero()), splat(4));
    const isHeard = f32x4.gt(own, zero());
    v128.store(blurs + at, v128.bitselect(blur, before, isHeard));
    const expected = f32x4.pmax(add(likely, difference), zero());
    v128.store(likelyBlurs + at, v128.bitselect(expected, v128.load(likelyBlurs + at), isHeard));
  }
}
