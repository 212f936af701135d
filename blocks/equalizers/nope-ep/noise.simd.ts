// noise.plain.ts explains the steps.
import { bytes } from 'rxsdr/simd/lanes';
import { copy, energyOfColumns, fill } from 'rxsdr/simd/rows';
import { energyOf, get, im, re, set, skip, takeFloats } from 'rxsdr/simd/vectors';
import {
  antennas,
  carriers,
  columns,
  counts,
  insideEnergy,
  length,
  outside,
  ranks,
  waveformCount,
  waveforms,
} from './problem.simd';

export let residuals: usize = 0;
export let freedoms: usize = 0;
export let noisePowers: usize = 0;
export let noiseIsGuessed = false;
export let receivedPower: f32 = 0;
let pooled: f32 = 0;
let least: f32 = 0;
let fitted: usize = 0;
let energies: usize = 0;
let dimensions: usize = 0;

export function prepareNoise(): void {
  residuals = takeFloats(columns);
  freedoms = takeFloats(columns);
  noisePowers = takeFloats(columns);
  fitted = takeFloats(columns);
  energies = takeFloats(columns);
  dimensions = takeFloats(columns);
  for (let k = 0; k < carriers; k++) {
    const rest = skip(outside, k * antennas * length);
    if (length === 1) set(energies, k, energyOf(rest, antennas));
    else energyOfColumns(energies + bytes(k * length), re(rest), im(rest), antennas, length);
  }
}

export function startNoise(guess: f32): void {
  let energy: f64 = 0,
    spare: f64 = 0,
    inside: f64 = 0,
    samples: f64 = 0;
  for (let column = 0; column < columns; column++) {
    const k = column / length,
      rank = get(ranks, k);
    const share: f32 = waveformCount > 0 ? 1 - energyOf(skip(waveforms, column * waveformCount), waveformCount) : 1;
    const isBlank = get(energies, column) === 0 && rank < 0.5;
    const unreached = <f32>antennas - rank - (waveformCount > 0 ? get(counts, k) : 0),
      free: f32 = unreached > 0.5 && !isBlank ? unreached * share : 0;
    set(freedoms, column, rank);
    set(dimensions, column, rank + free);
    energy += get(energies, column);
    spare += free;
    inside += rank * share;
    samples += <f32>antennas * share;
  }
  const heardEnergy = max<f64>(waveformCount > 0 ? insideEnergy : <f64>columns * antennas - energy, 1e-12 * samples);
  noiseIsGuessed = spare < 1.5;
  least = <f32>((1e-10 * heardEnergy) / samples);
  pooled = <f32>(noiseIsGuessed ? (guess * heardEnergy) / samples : energy / spare);
  fill(residuals, 0, columns);
  for (let pass = 0; pass < 3; pass++) refitNoise();
  copy(noisePowers, fitted, columns);
  receivedPower = <f32>(max<f64>(heardEnergy - inside * pooled, 0.1 * heardEnergy) / samples);
}

export function meanNoise(): f32 {
  let total: f64 = 0;
  for (let column = 0; column < columns; column++) total += get(fitted, column);
  return <f32>(total / columns);
}

/* inline */ export function noiseHasChanged(column: i32): bool {
  return abs(get(fitted, column) - get(noisePowers, column)) > 0.1 * get(fitted, column);
}

/* inline */ export function adoptNoise(column: i32): void {
  set(noisePowers, column, get(fitted, column));
}

export function refitNoise(): void {
  let energy: f64 = pooled,
    samples: f64 = 1;
  for (let column = 0; column < columns; column++) {
    const own = get(energies, column) + max<f32>(get(residuals, column), 0);
    const free = max<f32>(get(dimensions, column) - get(freedoms, column), 0);
    const standsOut = columns > 1 && own > pooled * (free + 3.7 * sqrt(free) + 4.5);
    set(fitted, column, standsOut ? own / max<f32>(free, 1) : 0);
    if (standsOut || own === 0) continue;
    energy += own;
    samples += free;
  }
  pooled = max(<f32>(energy / samples), least);
  for (let at = fitted; at < fitted + bytes(columns); at += 16)
    v128.store(at, f32x4.pmax(v128.load(at), f32x4.splat(pooled)));
}
