// Once the carrier offset is removed, a radio's DC can lie on a data subcarrier, where a packet's mean would take the
// data along with it. The short training field leaves the subcarriers near the centre empty, so DC is measured there.
import type { ComplexArray } from '../../../src/api.js';
import { shortPeriod } from '../standard/formats.js';

/** Whole periods, clear of the field's ends and of the echoes of what came before. */
export const quietPart = { first: 24, periods: 8 };
/** Where the transmitter's own carrier leaks at almost the same frequency, this keeps the fit from following noise. */
const leakTrust = 0.98;
/** An estimate within so many variances of 0 would add more error than it removes. */
const significance = 3;

/** The means of the periods from `first` on, after turning them back: the training cancels in each. */
function periodMeans({ re, im }: ComplexArray, first: number, periods: number, angle: number): Float64Array {
  const means = new Float64Array(2 * periods);
  const [stepRe, stepIm] = [Math.cos(angle), -Math.sin(angle)];
  for (let n = 0, x = 1 / shortPeriod, y = 0; n < periods * shortPeriod; n++) {
    const to = 2 * (n >> 4);
    means[to] += re[first + n] * x - im[first + n] * y;
    means[to + 1] += re[first + n] * y + im[first + n] * x;
    const next = x * stepRe - y * stepIm;
    y = x * stepIm + y * stepRe;
    x = next;
  }
  return means;
}

const ones = { shape: [1, 1, 128], re: new Float32Array(128).fill(1), im: new Float32Array(128) } as const;

/**
 * Writes each antenna's DC into `faults`, by fitting mean = DC·shape + leak to the periods. The samples start with the
 * preamble, and the first `missing` of them were not recorded.
 */
export function measureDc(faults: Float32Array, samples: ComplexArray, cyclesPerSample: number, missing: number): void {
  const [, antennas, length] = samples.shape;
  const skipped = Math.max(0, Math.ceil((missing - quietPart.first) / shortPeriod));
  const periods = quietPart.periods - skipped;
  if (periods < 3) return;
  const angle = 2 * Math.PI * cyclesPerSample;
  const shape = withoutLeak(periodMeans(ones, 0, periods, angle));
  const shapeEnergy = shape.reduce((sum, value) => sum + value * value, 0);
  for (let antenna = 0; antenna < antennas; antenna++) {
    const first = antenna * length + quietPart.first + skipped * shortPeriod;
    const means = withoutLeak(periodMeans(samples, first, periods, angle));
    let [re, im, energy] = [0, 0, 0];
    for (let i = 0; i < means.length; i += 2) {
      re += means[i] * shape[i] + means[i + 1] * shape[i + 1];
      im += means[i + 1] * shape[i] - means[i] * shape[i + 1];
      energy += means[i] * means[i] + means[i + 1] * means[i + 1];
    }
    const explained = (re * re + im * im) / shapeEnergy;
    if (explained * (periods - 2) <= significance * (energy - explained)) continue;
    faults[4 * antenna] = re / shapeEnergy;
    faults[4 * antenna + 1] = im / shapeEnergy;
  }
}

/** Takes out most of what all periods share, in place. */
function withoutLeak(means: Float64Array): Float64Array {
  const share = ((1 - Math.sqrt(1 - leakTrust)) * 2) / means.length;
  for (let part = 0; part < 2; part++) {
    let sum = 0;
    for (let i = part; i < means.length; i += 2) sum += means[i];
    for (let i = part; i < means.length; i += 2) means[i] -= share * sum;
  }
  return means;
}
