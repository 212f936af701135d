// From one user's training, found somewhere, to the exact start, carrier offset and DC of its burst.
import type { Kernels, OfdmFormat } from '../../../src/api.js';
import { phasor, type Backlog } from './backlog.js';
import { burstLength, modulo, slotLength, symbolLength, trainingLength, windowsOf } from './format.js';
import { offsetOf, repeatedEnergy, repetition, type Repetition } from './repetition.js';
import { responseOf, trainingSpectrum } from './signature.js';

/** A slot's repetition, without the samples that the echoes of the one before may reach. */
function slotRepetition(backlog: Backlog, format: OfdmFormat, antenna: number, start: number): Repetition {
  const { fftSize, prefix } = format;
  return repetition(backlog, antenna, fftSize, start + prefix, slotLength(format) - fftSize - prefix);
}

/**
 * The start of the burst that has some user's training at `slot`. Training repeats and data does not, so the burst is
 * where only noise fails to repeat until its data begins. That holds even if the other users are silent.
 */
export function firstSlot(backlog: Backlog, format: OfdmFormat, slot: number, earliest: number): number {
  const { users } = format;
  const startOf = (i: number) => slot + (i + 1 - users) * slotLength(format);
  const unrepeated = new Float64Array(2 * users);
  for (let antenna = 0; antenna < backlog.antennas; antenna++) {
    const slots = Array.from(unrepeated, (_, i) => slotRepetition(backlog, format, antenna, startOf(i)));
    const loudest = Math.max(...slots.map(({ energy }) => energy)) || 1;
    slots.forEach((sums, i) => (unrepeated[i] += (sums.energy - repeatedEnergy(sums)) / loudest));
  }
  const contrast = (first: number) =>
    unrepeated[first + users] - Math.max(...unrepeated.subarray(first, first + users));
  let best = users - 1;
  for (let first = best - 1; first >= 0 && startOf(first) >= earliest; first--) {
    if (contrast(first) > contrast(best)) best = first;
  }
  return startOf(best);
}

/** The power at each delay from `start`, over all users, with the same weight for every antenna. */
function delayProfile(backlog: Backlog, format: OfdmFormat, start: number, offset: number, kernels: Kernels) {
  const { users, fftSize, trainingPrefix } = format;
  const taps = Array.from({ length: users }, (_, user) => {
    const spectrum = trainingSpectrum(
      backlog,
      format,
      start + user * slotLength(format) + trainingPrefix,
      offset,
      kernels,
    );
    return kernels.fft(responseOf(spectrum, format, kernels), { inverse: true });
  });
  const profile = new Float64Array(fftSize);
  for (let row = 0; row < backlog.antennas * fftSize; row += fftSize) {
    const powers = profile.map((_, n) =>
      taps.reduce((sum, { re, im }) => sum + re[row + n] ** 2 + im[row + n] ** 2, 0),
    );
    const total = powers.reduce((sum, power) => sum + power, 0) || 1;
    powers.forEach((power, n) => (profile[n] += power / total));
  }
  return profile;
}

/** Where to cut so that the least power arrives outside the prefix, and where the strongest path starts. */
export function fineTiming(
  backlog: Backlog,
  format: OfdmFormat,
  start: number,
  offset: number,
  kernels: Kernels,
): { cut: number; strongest: number } {
  const { fftSize, prefix } = format;
  const profile = delayProfile(backlog, format, start, offset, kernels);
  const centred = (delay: number) => modulo(delay + fftSize / 2, fftSize) - fftSize / 2;
  // Among cuts that lose nothing, a slight pull to the middle leaves room for the radios' filters on both sides.
  const penalties = profile.map((_, delay) => {
    const distance = Math.min(Math.abs(centred(delay - prefix / 2)), 1.5 * prefix);
    return Math.max(distance - prefix / 2, 0) + (0.01 * distance ** 2) / prefix;
  });
  let best = { shift: 0, loss: Infinity };
  for (let shift = -prefix; shift <= prefix; shift++) {
    let loss = 0;
    for (let n = 0; n < fftSize; n++) loss += profile[(n + shift + fftSize) % fftSize] * penalties[n];
    if (loss < best.loss) best = { shift, loss };
  }
  return { cut: start + best.shift, strongest: start + centred(profile.indexOf(Math.max(...profile))) };
}

/** Fewer symbols than this say too little about which samples of the prefix are free of echoes. */
const fewestPrefixes = 8;

/** The offset from the training and from each place in the prefixes, each weighted by how cleanly it repeats. */
export function fineOffset(backlog: Backlog, format: OfdmFormat, cut: number, guess: number): number {
  const { users, symbols, fftSize, prefix } = format;
  const total = { re: 0, im: 0 };
  const add = (groups: Repetition[]) => {
    const sum = (part: (sums: Repetition) => number) => groups.reduce((value, sums) => value + part(sums), 0);
    const unrepeated = sum((sums) => sums.energy * (1 + 1e-7) - repeatedEnergy(sums));
    const weight = unrepeated > 0 ? sum(({ pairs }) => pairs) / unrepeated : 0;
    total.re += weight * sum(({ re }) => re);
    total.im += weight * sum(({ im }) => im);
  };
  for (let antenna = 0; antenna < backlog.antennas; antenna++) {
    add(
      Array.from({ length: users }, (_, user) =>
        slotRepetition(backlog, format, antenna, cut + user * slotLength(format)),
      ),
    );
    for (let n = 0; n < 2 * prefix && symbols >= fewestPrefixes; n++) {
      add([repetition(backlog, antenna, fftSize, cut + trainingLength(format) + n, symbols, symbolLength(format))]);
    }
  }
  return offsetOf(total, fftSize, guess);
}

/** The share of the DC's power that must fall on subcarrier 0 for it to be measured there. */
const leastDcShare = 0.02;

/** Measures an antenna's DC on the empty subcarrier 0, where no signal disturbs it; failing that, as the burst's mean. */
export function dcMeter(
  backlog: Backlog,
  format: OfdmFormat,
  cut: number,
  offset: number,
): (antenna: number) => [number, number] {
  const { fftSize } = format;
  const turns = Array.from({ length: fftSize }, (_, n) => phasor(-offset * n));
  const [gainRe, gainIm] = [0, 1].map((part) => turns.reduce((sum, turn) => sum + turn[part], 0));
  const gain = gainRe ** 2 + gainIm ** 2;
  if (format.carriers.includes(0) || gain < leastDcShare * fftSize ** 2) {
    return (antenna) => backlog.mean(antenna, cut, burstLength(format));
  }
  const windows = windowsOf(format).filter((window) => cut + window + fftSize <= backlog.end);
  const weightsRe = Float64Array.from(turns, ([re, im]) => (re * gainRe + im * gainIm) / gain / windows.length);
  const weightsIm = Float64Array.from(turns, ([re, im]) => (im * gainRe - re * gainIm) / gain / windows.length);
  return (antenna) => {
    const { re, im } = backlog.samples;
    let [dcRe, dcIm] = [0, 0];
    for (const window of windows) {
      for (let n = 0, i = backlog.indexOf(antenna, cut + window); n < fftSize; n++, i++) {
        dcRe += re[i] * weightsRe[n] - im[i] * weightsIm[n];
        dcIm += re[i] * weightsIm[n] + im[i] * weightsRe[n];
      }
    }
    return [dcRe, dcIm];
  };
}
