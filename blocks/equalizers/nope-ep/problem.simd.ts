// What `propagate` is given; problem.ts explains it.
import { useAlphabet } from 'rxsdr/simd/alphabet';
import { padded } from 'rxsdr/simd/lanes';
import { get, skip, Vector } from 'rxsdr/simd/vectors';

export let carriers = 0;
export let antennas = 0;
export let users = 0;
export let length = 0;
export let width = 0;
export let columns = 0;

export function useSizes(carrierCount: i32, antennaCount: i32, userCount: i32, times: i32): void {
  carriers = carrierCount;
  antennas = antennaCount;
  users = userCount;
  length = times;
  width = padded(users);
  columns = carriers * length;
}

let gram: Vector = 0;
export let matched: Vector = 0;
export let forced: Vector = 0;
export let outside: Vector = 0;
export let noiseGains: usize = 0;
export let ranks: usize = 0;
export let overlaps: usize = 0;

export function useLink(
  G: Vector,
  b: Vector,
  x: Vector,
  rest: Vector,
  gains: usize,
  rank: usize,
  overlap: usize,
): void {
  gram = G;
  matched = b;
  forced = x;
  outside = rest;
  noiseGains = gains;
  ranks = rank;
  overlaps = overlap;
}

/* inline */ export function gramAt(carrier: i32): Vector {
  return skip(gram, carrier * users * users);
}

export let waveforms: Vector = 0;
export let couplingPowers: usize = 0;
export let counts: usize = 0;
export let insideEnergy: f32 = 0;
export let waveformCount = 0;

export function useInterferers(V: Vector, powers: usize, perCarrier: usize, inside: f32, count: i32): void {
  waveforms = V;
  couplingPowers = powers;
  counts = perCarrier;
  insideEnergy = inside;
  waveformCount = count;
}

export let levels: Vector = 0;
export let levelCount = 0;
export let isSquare = false;
export let gap: f32 = 0;

export function useConstellation(points: Vector, count: i32, axes: i32, squaredGap: f32): void {
  useAlphabet(points, count, axes);
  levels = points;
  levelCount = count;
  isSquare = axes === 2;
  gap = squaredGap;
}

/* inline */ export function bitsPerSymbol(): f32 {
  return <f32>(ctz(levelCount) << (<i32>isSquare));
}

/* inline */ export function hasWideLeak(carrier: i32): bool {
  return waveformCount > 0 && get(counts, carrier) / <f32>length > gap / 16;
}
