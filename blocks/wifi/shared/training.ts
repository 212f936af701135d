// The channel and the noise, from training symbols.
import type { ComplexArray, Kernels } from '../../../src/api.js';
import { legacyBand, trainingSign, type Band } from '../standard/carriers.js';

export interface Levels {
  /** These make the noise equal at all antennas, and the signal's power on a subcarrier 1 over all of them. */
  readonly gains: Float32Array;
  /** On a subcarrier, after the gains. */
  readonly noisePower: number;
  /** On a subcarrier of one antenna. */
  readonly snr: number;
}

/** No receiver is cleaner than this, and weights from a noise that is only rounding would be arbitrary. */
const leastNoiseShare = 1e-4;

/** From legacy subcarriers×antennas×symbols that start with the two long training symbols, which differ only by noise. */
export function levelsOf(kernels: Kernels, { shape: [carriers, antennas, symbols], re, im }: ComplexArray): Levels {
  const [powers, noises]: number[][] = [[], []];
  let allPower = 0;
  let allNoise = 0;
  let live = 0;
  for (let antenna = 0; antenna < antennas; antenna++) {
    let energy = 0;
    let sameRe = 0;
    let sameIm = 0;
    for (let at = antenna * symbols; at < carriers * antennas * symbols; at += antennas * symbols) {
      energy += (re[at] * re[at] + im[at] * im[at] + re[at + 1] * re[at + 1] + im[at + 1] * im[at + 1]) / 2;
      sameRe += re[at + 1] * re[at] + im[at + 1] * im[at];
      sameIm += im[at + 1] * re[at] - re[at + 1] * im[at];
    }
    const power = Math.sqrt(sameRe * sameRe + sameIm * sameIm) / carriers;
    const noise = Math.max(energy / carriers - power, 0);
    powers.push(power);
    noises.push(Math.max(noise, leastNoiseShare * power));
    allPower += power;
    allNoise += noise;
    if (energy > 0) live++;
  }
  // Noises that differ by no more than their estimates' error are taken to be one.
  const meanNoise = noises.reduce((sum, noise) => sum + noise) / live;
  const alike = noises.every((noise) => noise === 0 || (noise > meanNoise / 2 && noise < 2 * meanNoise));
  const weights = noises.map((noise) => (noise > 0 ? 1 / (alike ? meanNoise : noise) : 0));
  const noisePower = 1 / (powers.reduce((sum, power, antenna) => sum + power * weights[antenna], 0) || 1);
  const gains = kernels.blank(Float32Array, antennas);
  for (let antenna = 0; antenna < antennas; antenna++) gains[antenna] = Math.sqrt(weights[antenna] * noisePower);
  return { gains, noisePower, snr: allPower > 0 ? Math.min(allPower / allNoise, 1e10) : 1e-10 };
}

/**
 * Subcarriers×antennas×streams, by least squares from the first `count` of subcarriers×antennas×symbols: the two legacy
 * training symbols, or one of HT for each stream.
 */
export function channelOf(
  kernels: Kernels,
  { shape: [carriers, antennas, symbols], re, im }: ComplexArray,
  band: Band,
  streams: number,
  gains?: Float32Array,
): ComplexArray {
  const count = trainingSymbolsOf(band, streams);
  const channel = kernels.complex([carriers, antennas, streams]);
  for (let stream = 0; stream < streams; stream++) {
    for (let t = 0; t < count; t++) {
      const sign = (band === legacyBand ? 1 : trainingSign(stream, t)) / count;
      for (let k = 0, row = 0; k < carriers; k++) {
        for (let antenna = 0; antenna < antennas; antenna++, row++) {
          const weight = sign * band.training[k] * (gains ? gains[antenna] : 1);
          channel.re[row * streams + stream] += weight * re[row * symbols + t];
          channel.im[row * streams + stream] += weight * im[row * symbols + t];
        }
      }
    }
  }
  return channel;
}

export const trainingSymbolsOf = (band: Band, streams: number): number => (band === legacyBand ? 2 : streams);
