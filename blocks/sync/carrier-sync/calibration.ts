// Decisions hide a part of the noise, since a wrong one lies nearer than the point that was sent. This table undoes that.
import { constellationOf, plain, type Modulation } from '../../../src/api.js';
import { sumDecisions } from './decisions.plain.js';

/** What the decisions show at one noise variance. */
export interface Reading {
  /** The error's power over the signal's, as seen against the decisions. */
  readonly seen: number;
  /** The true variance over `seen`. */
  readonly excess: number;
  /** The gain as seen against the decisions, over the true one. */
  readonly bias: number;
}

export function levelsOf(modulation: Modulation): number {
  const { bits, spacing } = constellationOf(modulation);
  return spacing ? 2 ** (bits / 2) : Number(bits === 1);
}

/** From the four sums of `sumDecisions`. */
export const errorSeen = (along: number, across: number, decided: number, energy: number): number =>
  (energy * decided) / (along ** 2 + across ** 2) - 1;

const samples = 4096;
const goldenAngle = Math.PI * (3 - Math.sqrt(5));
/** At −3 dB no carrier can be followed any more. */
const largestVariance = 2;

function readingAt(modulation: Modulation, variance: number): Reading {
  const points = constellationOf(modulation);
  const y = plain.planes(samples);
  const total = 1 / Math.sqrt(1 + variance);
  // The noise lies on a sunflower's spiral, which is far more even than random draws. Each value comes with both signs.
  for (let i = 0; i < samples; i++) {
    const pair = i >> 1;
    const radius = (i % 2 ? -1 : 1) * Math.sqrt(-variance * Math.log((2 * pair + 1) / samples));
    const point = pair % points.re.length;
    y.re[i] = total * (points.re[point] + radius * Math.cos(pair * goldenAngle));
    y.im[i] = total * (points.im[point] + radius * Math.sin(pair * goldenAngle));
  }
  const sums = new Float64Array(4);
  sumDecisions(sums, y, levelsOf(modulation), samples, samples);
  const seen = errorSeen(sums[0], 0, sums[2], sums[3]);
  return { seen, excess: variance / seen, bias: sums[0] / sums[2] / total };
}

const tables = new Map<Modulation, Reading[]>();

/** Readings for rising noise, from where no decision fails up to where the noise no longer shows in them. */
export function calibrationOf(modulation: Modulation): readonly Reading[] {
  let table = tables.get(modulation);
  if (table) return table;
  const flawless = 0.1 / 2 ** constellationOf(modulation).bits;
  tables.set(modulation, (table = [{ seen: flawless, excess: 1, bias: 1 }]));
  for (let variance = 2 * flawless; variance <= largestVariance; variance *= 1.25) {
    const reading = readingAt(modulation, variance);
    if (reading.seen < 1.03 * table.at(-1)!.seen) break;
    table.push(reading);
  }
  return table;
}
