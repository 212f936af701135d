// The carrier offset and the DC of a burst whose timing is known.
import type { OfdmFormat } from '../../shared/fields.js';
import { phasor, type Backlog } from './backlog.js';
import { burstLength, slotLength, symbolLength, trainingLength, windowsOf } from './format.js';
import { offsetOf, repetition, slotRepetition, unrepeatedEnergy, type Repetition } from './repetition.js';

const total = (group: Repetition[], part: (sums: Repetition) => number) =>
  group.reduce((sum, sums) => sum + part(sums), 0);

const slotRepetitions = (backlog: Backlog, format: OfdmFormat, antenna: number, cut: number) =>
  Array.from({ length: format.users }, (_, user) =>
    slotRepetition(backlog, format, antenna, cut + user * slotLength(format)),
  );

/** What does not repeat in the burst's training, on each antenna. */
export const trainingNoise = (backlog: Backlog, format: OfdmFormat, cut: number): number[] =>
  Array.from({ length: backlog.antennas }, (_, antenna) =>
    total(slotRepetitions(backlog, format, antenna, cut), unrepeatedEnergy),
  );

/** Fewer symbols than this say too little about which samples of the prefix are free of echoes. */
const fewestPrefixes = 8;

/** The offset from the training and from each place in the prefixes, each weighted by how cleanly it repeats. */
export function fineOffset(backlog: Backlog, format: OfdmFormat, cut: number, guess: number): number {
  const { symbols, fftSize, prefix } = format;
  const sum = { re: 0, im: 0 };
  const add = (group: Repetition[]) => {
    const weight = total(group, ({ pairs }) => pairs) / (total(group, unrepeatedEnergy) || 1);
    sum.re += weight * total(group, ({ re }) => re);
    sum.im += weight * total(group, ({ im }) => im);
  };
  for (let antenna = 0; antenna < backlog.antennas; antenna++) {
    add(slotRepetitions(backlog, format, antenna, cut));
    for (let n = 0; n < 2 * prefix && symbols >= fewestPrefixes; n++) {
      add([repetition(backlog, antenna, fftSize, cut + trainingLength(format) + n, symbols, symbolLength(format))]);
    }
  }
  return offsetOf(sum, fftSize, guess);
}

/** The mean of a burst counts as DC once its power is this many times what the signal alone would give. */
const leastDcSignificance = 16;

/** An antenna's DC as the burst's mean, which the signal disturbs. */
function plainDc(backlog: Backlog, format: OfdmFormat, cut: number, antenna: number): [number, number] {
  const [re, im] = backlog.mean(antenna, cut, burstLength(format));
  const { energy, pairs } = repetition(backlog, antenna, 0, cut, burstLength(format));
  return (re ** 2 + im ** 2) * pairs ** 2 >= leastDcSignificance * energy ? [re, im] : [0, 0];
}

/** Measures an antenna's DC on the empty subcarrier 0, unless the carrier offset has moved too much of it elsewhere. */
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
  const share = format.carriers.includes(0) ? 0 : gain / fftSize ** 2;
  const windows = windowsOf(format).filter((window) => cut + window + fftSize <= backlog.end);
  const weightsRe = Float64Array.from(turns, ([re, im]) => (re * gainRe + im * gainIm) / gain / windows.length);
  const weightsIm = Float64Array.from(turns, ([re, im]) => (im * gainRe - re * gainIm) / gain / windows.length);
  return (antenna) => {
    // This way errs by the noise over that share, and the mean by the whole signal.
    const slots = slotRepetitions(backlog, format, antenna, cut);
    if (share * total(slots, ({ energy }) => energy) <= total(slots, unrepeatedEnergy))
      return plainDc(backlog, format, cut, antenna);
    const { re, im } = backlog.samples;
    let dcRe = 0;
    let dcIm = 0;
    for (let w = 0; w < windows.length; w++) {
      for (let n = 0, i = backlog.indexOf(antenna, cut + windows[w]); n < fftSize; n++, i++) {
        dcRe += re[i] * weightsRe[n] - im[i] * weightsIm[n];
        dcIm += re[i] * weightsIm[n] + im[i] * weightsRe[n];
      }
    }
    return [dcRe, dcIm];
  };
}
