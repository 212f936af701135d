// propagate.plain.ts explains the steps.
import { adjointTimes, realDot, set, skip, Vector, vectorAt } from 'rxsdr/simd/vectors';
import { isAmbiguous, scaleByDecisions, scaleByEnergy } from './amplitude.simd';
import { prepareBatches } from './batch.simd';
import { gather } from './gather.simd';
import { meanNoise, noiseIsGuessed, prepareNoise, receivedPower, refitNoise, startNoise } from './noise.simd';
import { means, observe, prepareObserving } from './observe.simd';
import {
  antennas,
  columns,
  gap,
  gramAt,
  length,
  matched,
  useConstellation,
  useInterferers,
  useLink,
  users,
  useSizes,
  waveformCount,
  width,
} from './problem.simd';
import { allowForRivalLeaks, prepareRivalLeaks } from './rival-leaks.simd';
import { allowForRivals, prepareRivals } from './rivals.simd';
import { prepareSeparating, separate } from './separate.simd';
import {
  decide,
  decisions,
  forcedLeaks,
  forcedStreams,
  heard,
  leaks,
  listAll,
  listedCount,
  listUnsettled,
  prepareStreams,
  readSymbols,
  startStreams,
} from './streams.simd';
import {
  amplitude,
  blurs,
  enlarge,
  fitToConstellation,
  prepareFit,
  provenBlur,
  rescale,
  startFit,
} from './symbol-fit.simd';
import { prepareUntangling, untangle } from './untangle.simd';
import { prepareWeighing, weigh } from './weigh.simd';

function firstGuess(): f32 {
  return columns * users > 32 ? min<f32>(0.07 * gap, 0.15) : min<f32>(0.015 * gap, 0.03);
}

function calibrate(): void {
  const lacksPower = columns < 32 || noiseIsGuessed;
  if (lacksPower) rescale(scaleByEnergy());
  if (isAmbiguous()) enlarge(scaleByDecisions());
  else if (!lacksPower) return;
  weigh(true, false);
  fitToConstellation();
}

function iterate(noiseGuess: f32, iterations: i32): f32 {
  startNoise(noiseGuess);
  startFit(sqrt((receivedPower * <f32>antennas) / <f32>users));
  startStreams();
  separate(leaks, forcedStreams);
  for (let iteration = 1; iteration <= iterations; iteration++) {
    listUnsettled();
    if (listedCount === 0) break;
    separate(forcedLeaks, forcedStreams);
    observe();
    separate(leaks, heard);
    if (iteration === 1) calibrate();
    const isWhole = waveformCount > 0 || 2 * listedCount > columns;
    if (isWhole) listAll();
    weigh(isWhole, iteration < iterations);
    if (isWhole) fitToConstellation();
    refitNoise();
    if (iteration % 3 === 0 && iteration < iterations - 1) untangle();
  }
  allowForRivalLeaks();
  return allowForRivals();
}

function explained(): f32 {
  let overlap: f32 = 0,
    energy: f32 = 0;
  for (let column = 0; column < columns; column++) {
    readSymbols(column, blurs);
    decide();
    adjointTimes(means, gramAt(column / length), decisions, users, users, 1);
    overlap += realDot(decisions, skip(matched, column * width), users);
    energy += realDot(decisions, means, users);
  }
  return (overlap * overlap) / energy;
}

function report(estimate: Vector, variances: usize, found: usize, unit: f32): void {
  gather(estimate, variances, unit);
  set(found, 0, amplitude);
  set(found, 1, meanNoise());
  set(found, 2, provenBlur);
  set(found, 3, noiseIsGuessed ? 1 : 0);
}

export function propagate(
  estimateRe: usize,
  estimateIm: usize,
  variances: usize,
  found: usize,
  gramRe: usize,
  gramIm: usize,
  matchedRe: usize,
  matchedIm: usize,
  forcedRe: usize,
  forcedIm: usize,
  outsideRe: usize,
  outsideIm: usize,
  noiseGains: usize,
  ranks: usize,
  overlaps: usize,
  waveformsRe: usize,
  waveformsIm: usize,
  couplingPowers: usize,
  counts: usize,
  insideEnergy: f32,
  carrierCount: i32,
  antennaCount: i32,
  userCount: i32,
  times: i32,
  interferers: i32,
  iterations: i32,
  unit: f32,
  squaredGap: f32,
  pointsRe: usize,
  pointsIm: usize,
  count: i32,
  axes: i32,
): void {
  useSizes(carrierCount, antennaCount, userCount, times);
  useLink(
    vectorAt(gramRe, gramIm),
    vectorAt(matchedRe, matchedIm),
    vectorAt(forcedRe, forcedIm),
    vectorAt(outsideRe, outsideIm),
    noiseGains,
    ranks,
    overlaps,
  );
  useInterferers(vectorAt(waveformsRe, waveformsIm), couplingPowers, counts, insideEnergy, interferers);
  useConstellation(vectorAt(pointsRe, pointsIm), count, axes, squaredGap);
  prepareNoise();
  prepareFit();
  prepareStreams();
  prepareBatches();
  prepareObserving();
  prepareWeighing();
  prepareRivals();
  prepareRivalLeaks();
  prepareSeparating();
  prepareUntangling();

  const estimate = vectorAt(estimateRe, estimateIm);
  const doubt = iterate(firstGuess(), iterations);
  report(estimate, variances, found, unit);
  if (!(noiseIsGuessed && columns * users <= 16 && doubt > 0.01)) return;
  const toBeat = explained();
  iterate(0.0005 * gap, (iterations + 2) / 3);
  if (explained() > toBeat) report(estimate, variances, found, unit);
}
