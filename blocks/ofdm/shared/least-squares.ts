import type { ComplexArray, Kernels } from '../../../src/api.js';
import type { OfdmFormat } from '../../shared/fields.js';
import { unrepeatedEnergy } from './repetition.js';

export interface Measurement {
  /** Used subcarriers×B×U. */
  readonly channel: ComplexArray;
  /** B×U: the noise on one received sample, and the mean |H|² with its error. */
  readonly noise: Float64Array;
  readonly power: Float64Array;
  /** The variance of H's error for each unit of that noise. */
  readonly errorGain: number;
}

/** For each user and repeat, the phasor that turns it back onto the user's first: an oscillator's drift is not noise. */
function driftsOf({ shape: [, antennas, columns], re, im }: ComplexArray, repeats: number) {
  const drift = { re: new Float64Array(columns), im: new Float64Array(columns) };
  for (let column = 0; column < columns; column++) {
    let [sumRe, sumIm] = [0, 0];
    // Each antenna counts by its signal-to-noise ratio, so a broken one does no harm, loud or quiet.
    for (let antenna = 0; antenna < antennas; antenna++) {
      let [ownRe, ownIm, energy] = [0, 0, 0];
      for (let i = antenna * columns + column; i < re.length; i += antennas * columns) {
        const first = i - (column % repeats);
        ownRe += re[first] * re[i] + im[first] * im[i];
        ownIm += im[first] * re[i] - re[first] * im[i];
        energy += (re[i] ** 2 + im[i] ** 2 + re[first] ** 2 + im[first] ** 2) / 2;
      }
      const noise = unrepeatedEnergy({ re: ownRe, im: ownIm, energy }) || 1;
      sumRe += ownRe / noise;
      sumIm += ownIm / noise;
    }
    drift.re[column] = Math.cos(Math.atan2(sumIm, sumRe));
    drift.im[column] = Math.sin(Math.atan2(sumIm, sumRe));
  }
  return drift;
}

/** H from the mean of each user's repeats, and the noise from their spread about it. */
export function leastSquares(
  received: ComplexArray,
  format: OfdmFormat,
  amplitude: number,
  kernels: Kernels,
): Measurement {
  const [carriers, antennas] = received.shape;
  const { users, trainingRepeats: repeats, training } = format;
  const channel = kernels.complex([carriers, antennas, users]);
  const noise = new Float64Array(antennas * users);
  const power = new Float64Array(antennas * users);
  const drift = driftsOf(received, repeats);
  for (let k = 0, to = 0; k < carriers; k++) {
    const sent = amplitude * training[k];
    for (let link = 0; link < antennas * users; link++, to++) {
      let sumRe = 0,
        sumIm = 0,
        energy = 0;
      for (let i = to * repeats, column = (link % users) * repeats; i < (to + 1) * repeats; i++, column++) {
        const re = received.re[i],
          im = received.im[i];
        sumRe += re * drift.re[column] - im * drift.im[column];
        sumIm += re * drift.im[column] + im * drift.re[column];
        energy += re * re + im * im;
      }
      const coherent = (sumRe * sumRe + sumIm * sumIm) / repeats;
      channel.re[to] = sumRe / repeats / sent;
      channel.im[to] = sumIm / repeats / sent;
      noise[link] += Math.max(energy - coherent, 0) / (carriers * (repeats - 1));
      power[link] += coherent / (repeats * sent * sent * carriers);
    }
  }
  const errorGain = training.reduce((sum, value) => sum + (amplitude * value) ** -2, 0) / (carriers * repeats);
  return { channel, noise, power, errorGain };
}
