// Training divided by its known symbol is a channel, whose delays lie close together. Anything else spreads over all delays.
import type { ComplexArray, Kernels, OfdmFormat } from '../../../src/api.js';
import type { Backlog } from './backlog.js';
import { modulo } from './format.js';

/** Noise passes one trial with a probability below exp(−this). */
const leastEvidence = 22;

/** 1×B×N: the spectrum of the sum of the training's repeats, in windows from `start` on. */
export function trainingSpectrum(
  backlog: Backlog,
  format: OfdmFormat,
  start: number,
  offset: number,
  kernels: Kernels,
): ComplexArray {
  const { fftSize, trainingRepeats } = format;
  const { re, im } = backlog.corrected(start, trainingRepeats * fftSize, offset, kernels);
  const ones = kernels.complex([backlog.antennas, 1, trainingRepeats]);
  ones.re.fill(1);
  const sum = kernels.multiply(ones, { shape: [backlog.antennas, trainingRepeats, fftSize], re, im });
  return kernels.fft({ ...sum, shape: [1, backlog.antennas, fftSize] });
}

/** 1×B×N: the response on the used subcarriers if they lie `shift` bins too high; with `phaseOnly`, at unit magnitude. */
export function responseOf(
  spectrum: ComplexArray,
  format: OfdmFormat,
  kernels: Kernels,
  { shift = 0, phaseOnly = false } = {},
): ComplexArray {
  const { fftSize, carriers, training } = format;
  const response = kernels.complex(spectrum.shape);
  carriers.forEach((carrier, k) => {
    const [bin, shifted] = [modulo(carrier, fftSize), modulo(carrier + shift, fftSize)];
    for (let row = 0; row < response.re.length; row += fftSize) {
      const re = spectrum.re[row + shifted],
        im = spectrum.im[row + shifted];
      const factor = Math.sign(training[k]) / (phaseOnly ? Math.sqrt(re * re + im * im) || 1 : 1);
      response.re[row + bin] = re * factor;
      response.im[row + bin] = im * factor;
    }
  });
  return response;
}

/** How many independent antennas a response of unit magnitudes is worth. One jammer makes them all alike. */
function independentAntennas(response: ComplexArray, carriers: number, kernels: Kernels): number {
  const alive = kernels.rowEnergies(response).filter((energy) => energy > 0).length;
  const overlaps = kernels.rowEnergies(kernels.gram(response)).reduce((sum, energy) => sum + energy, 0) / carriers ** 2;
  const byChance = (alive * (alive - 1)) / carriers;
  return alive ** 2 / Math.max(overlaps - byChance, alive, 1);
}

/** The run of delays that holds the least likely share of the power, by Chernoff's bound on a beta variable. */
function densestRun(powers: Float32Array, prefix: number): { divergence: number; delay: number } {
  const size = powers.length;
  const total = powers.reduce((sum, power) => sum + power, 0);
  const widest = Math.min(prefix, size >> 2) + 1;
  let best = { divergence: 0, delay: 0 };
  for (const width of [2, Math.ceil(widest / 3), widest]) {
    let [sum, most, end] = [0, 0, 0];
    for (let i = 0; i < size + width; i++) {
      sum += powers[i % size] - (i >= width ? powers[i - width] : 0);
      if (sum > most) [most, end] = [sum, i];
    }
    const [chance, share] = [width / size, Math.min(most / total, 1 - 1e-6)];
    const divergence = chance * Math.log(chance / share) + (1 - chance) * Math.log((1 - chance) / (1 - share));
    if (divergence > best.divergence) best = { divergence, delay: end - (width >> 1) };
  }
  return best;
}

/** If the spectrum is the training's, within `maxShift` bins: by how many bins it is off, and its delay modulo N. */
export function recognize(
  spectrum: ComplexArray,
  format: OfdmFormat,
  maxShift: number,
  kernels: Kernels,
): { shift: number; delay: number } | undefined {
  const trials = Array.from({ length: 2 * maxShift + 1 }, (_, i) => {
    const response = responseOf(spectrum, format, kernels, { shift: i - maxShift, phaseOnly: true });
    const powers = kernels.columnEnergies(kernels.fft(response, { inverse: true }));
    return { shift: i - maxShift, response, ...densestRun(powers, format.prefix) };
  });
  const best = trials.reduce((a, b) => (b.divergence > a.divergence ? b : a));
  const carriers = format.carriers.length;
  const evidence = (antennas: number) => best.divergence * carriers * antennas;
  if (evidence(spectrum.shape[1]) < leastEvidence) return undefined;
  if (evidence(1) >= leastEvidence) return best;
  return evidence(independentAntennas(best.response, carriers, kernels)) >= leastEvidence ? best : undefined;
}
