// The tally of `errors`. Checkpoints hold it, so what only alignment needs is optional.
import { addBursts, addFrame, noBursts, type Bursts } from '../shared/bursts.js';
import type { Aligner } from './aligner.js';
import type { Sums } from './compare.js';

/** What lining up has found. The two records count the users' bursts or streams by their delay and by their phase. */
interface Findings {
  delays: Record<string, number>;
  phasesDeg: Record<string, number>;
  slips: number;
  missing: number;
  /** The symbols counted for each user, of those that were lined up. */
  counted: number[];
}

export interface Counts {
  /** Independent trials: bursts, or runs of a stream. */
  frames: number;
  symbols: number;
  bits: number;
  /** These three hold one sum for each user. */
  symbolErrors: number[];
  bitErrors: number[];
  squaredError: number[];
  symbolBursts: Bursts;
  bitBursts: Bursts;
  findings?: Findings;
}

export const total = (values: ArrayLike<number> & Iterable<number>): number =>
  [...values].reduce((sum, value) => sum + value, 0);

/** An empty list that V8 stores as doubles from the start, so that `addTo` meets one kind of list and stays fast. */
const emptyList = (): number[] => [0.5].slice(1);

export const noCounts = (): Counts => ({
  frames: 0,
  symbols: 0,
  bits: 0,
  symbolErrors: emptyList(),
  bitErrors: emptyList(),
  squaredError: emptyList(),
  symbolBursts: noBursts(),
  bitBursts: noBursts(),
});

/** Returns how much it added in all. */
function addTo(sums: number[], values: ArrayLike<number>): number {
  const users = values.length;
  while (sums.length < users) sums.push(0);
  let added = 0;
  for (let user = 0; user < users; user++) {
    const value = values[user];
    sums[user] += value;
    added += value;
  }
  return added;
}

export type ByUser = Readonly<Record<'symbolErrors' | 'bitErrors' | 'squaredError', ArrayLike<number>>>;

export function addTrial(counts: Counts, errors: ByUser, symbols: number, bitsEach: number): void {
  if (!Number.isFinite(addTo(counts.squaredError, errors.squaredError))) {
    throw new Error('the estimate holds NaN or an infinite value');
  }
  addFrame(counts.symbolBursts, addTo(counts.symbolErrors, errors.symbolErrors), symbols);
  addFrame(counts.bitBursts, addTo(counts.bitErrors, errors.bitErrors), symbols * bitsEach);
  counts.frames++;
  counts.symbols += symbols;
  counts.bits += symbols * bitsEach;
}

const findingsOf = (counts: Counts) =>
  (counts.findings ??= { delays: {}, phasesDeg: {}, slips: 0, missing: 0, counted: [] });

/** One trial of symbols that were lined up, with the sums of each user. */
export function addSums(counts: Counts, sums: readonly Sums[], bitsEach: number): void {
  const of = (key: keyof Sums) => sums.map((user) => user[key]);
  const symbols = addTo(findingsOf(counts).counted, of('symbols'));
  const errors = { symbolErrors: of('symbolErrors'), bitErrors: of('bitErrors'), squaredError: of('squaredError') };
  if (symbols > 0) addTrial(counts, errors, symbols, bitsEach);
}

const bump = (record: Record<string, number>, key: number | string, by = 1) => (record[key] = (record[key] ?? 0) + by);

/** Once the aligner has finished. */
export function addFindings(counts: Counts, { found, slips, excused }: Aligner, carriers: number): void {
  const findings = findingsOf(counts);
  findings.slips += slips;
  findings.missing += excused;
  if (!found) return;
  bump(findings.delays, found.delay / carriers);
  bump(findings.phasesDeg, 360 * found.cycles);
}

export function addCounts(counts: Counts, more: Counts): Counts {
  for (const key of ['frames', 'symbols', 'bits'] as const) counts[key] += more[key];
  for (const key of ['symbolErrors', 'bitErrors', 'squaredError'] as const) addTo(counts[key], more[key]);
  for (const key of ['symbolBursts', 'bitBursts'] as const) addBursts(counts[key], more[key]);
  if (!more.findings) return counts;
  const findings = findingsOf(counts);
  for (const key of ['slips', 'missing'] as const) findings[key] += more.findings[key];
  for (const key of ['delays', 'phasesDeg'] as const) {
    for (const [value, times] of Object.entries(more.findings[key])) bump(findings[key], value, times);
  }
  addTo(findings.counted, more.findings.counted);
  return counts;
}
