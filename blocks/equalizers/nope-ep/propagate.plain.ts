import type { Alphabet, Planes } from '../../../src/api.js';
import { dot, indices, times, total } from '../shared/vectors.plain.js';
import { isAmbiguous, scaleByDecisions, scaleByEnergy } from './amplitude.plain.js';
import { gather } from './gather.plain.js';
import { widthOf } from './layout.js';
import { observe } from './observe.plain.js';
import { gramOf, rowOf, type Problem } from './problem.js';
import { allowForRivalLeaks } from './rival-leaks.plain.js';
import { allowForRivals } from './rivals.plain.js';
import { separate } from './separate.plain.js';
import { Streams } from './streams.plain.js';
import { untangle } from './untangle.plain.js';
import { movePriors, weigh } from './weigh.plain.js';

/**
 * Where no antenna is spare, the fit starts from a guess of the noise's share of y. Coming down from too much noise keeps
 * the decisions soft for longer, but it takes many symbols to come down far.
 */
const firstGuess = ({ gap, columns, users }: Problem) =>
  columns * users > 32 ? Math.min(0.07 * gap, 0.15) : Math.min(0.015 * gap, 0.03);

/** Fits the amplitude and the blurs before any prior is built on them. */
function calibrate(streams: Streams): void {
  const { problem, fit, noise } = streams;
  // Over many columns, y's energy has already given the power.
  const lacksPower = problem.columns < 32 || noise.guessed;
  if (lacksPower) fit.rescale(scaleByEnergy(streams));
  if (isAmbiguous(problem)) fit.amplitude *= scaleByDecisions(streams);
  else if (!lacksPower) return;
  fit.toConstellation(indices(problem.columns).map((column) => weigh(streams, column)));
}

/** `doubt` is the number of columns whose decisions are expected to be far off. */
function iterate(problem: Problem, noiseGuess: number, iterations: number): { streams: Streams; doubt: number } {
  const streams = new Streams(problem, noiseGuess);
  separate(streams, streams.leaks, streams.forcedStreams);
  for (let iteration = 1; iteration <= iterations; iteration++) {
    const unsettled = streams.takeUnsettled();
    if (unsettled.length === 0) break;
    separate(streams, streams.forcedLeaks, streams.forcedStreams);
    for (const column of unsettled) observe(streams, column);
    separate(streams, streams.leaks, streams.heard);
    if (iteration === 1) calibrate(streams);
    // Fitting takes the whole frame, which is not worth the cost once most columns have settled.
    const isWhole = Boolean(problem.interferers) || 2 * unsettled.length > problem.columns;
    const weighed = isWhole ? indices(problem.columns) : unsettled;
    const evidence = weighed.map((column) => weigh(streams, column));
    weighed.forEach((column, i) => movePriors(streams, column, evidence[i]));
    if (isWhole) streams.fit.toConstellation(evidence);
    streams.noise.refit();
    if (iteration % 3 === 0 && iteration < iterations - 1) untangle(streams);
  }
  for (const k of indices(problem.carriers)) allowForRivalLeaks(streams, k);
  return { streams, doubt: total(indices(problem.columns).map((column) => allowForRivals(streams, column))) };
}

/** The energy of y that the decisions x explain at their best amplitude: (Re xᴴHᴴy)²/‖Hx‖². */
function explained(streams: Streams): number {
  const { problem } = streams;
  let [overlap, energy] = [0, 0];
  for (const column of indices(problem.columns)) {
    const x = streams.decisions(column);
    overlap += dot(x, rowOf(problem, problem.matched, column))[0];
    energy += dot(x, times(gramOf(problem, column), x))[0];
  }
  return overlap ** 2 / energy;
}

function solve(problem: Problem, iterations: number): Streams {
  const { streams: first, doubt } = iterate(problem, firstGuess(problem), iterations);
  // A few symbols and no spare antenna say too little to correct a guess of the noise that is far too high.
  if (!(first.noise.guessed && problem.columns * problem.users <= 16 && doubt > 0.01)) return first;
  const { streams: second } = iterate(problem, 0.0005 * problem.gap, Math.ceil(iterations / 3));
  return explained(second) > explained(first) ? second : first;
}

/**
 * Expectation propagation on one frame, with the powers fitted along the way. `found` gets the amplitude, the noise
 * power, the blur, and 1 if the noise power began as a guess.
 */
export function propagate(
  estimate: Planes,
  variances: Float32Array,
  found: Float32Array,
  gram: Planes,
  matched: Planes,
  forced: Planes,
  outside: Planes,
  noiseGains: Float32Array,
  ranks: Float32Array,
  overlaps: Float32Array,
  waveforms: Planes,
  couplingPowers: Float32Array,
  counts: Float32Array,
  insideEnergy: number,
  carriers: number,
  antennas: number,
  users: number,
  length: number,
  waveformCount: number,
  iterations: number,
  unit: number,
  gap: number,
  ...alphabet: Alphabet
): void {
  const link = { gram, matched, forced, outside, noiseGains, ranks, overlaps };
  const sizes = { carriers, antennas, users, length, width: widthOf(users), columns: carriers * length };
  const interferers = waveformCount ? { waveforms, couplingPowers, counts, insideEnergy, waveformCount } : undefined;
  const streams = solve({ ...link, ...sizes, interferers, alphabet, gap }, iterations);
  gather(estimate, variances, streams, unit);
  found.set([streams.fit.amplitude, streams.noise.mean, streams.fit.provenBlur, Number(streams.noise.guessed)]);
}
