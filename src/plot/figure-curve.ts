import type { ChartPoint } from '../report/plots/spec.js';

/** One series of a figure, from a run or from a table. */
export interface FigureCurve {
  /** Within its source. */
  readonly name: string;
  /** The block that it measures, where the name says more. */
  readonly series?: string;
  readonly points: readonly ChartPoint[];
  readonly theory?: readonly ChartPoint[];
}

/** What a figure's axes hold. */
export interface Quantities {
  /** A parameter's name without its block's, such as `snrDb`. Missing where nothing is swept. */
  readonly x?: string;
  readonly xLabel: string;
  readonly xLog?: boolean;
  readonly metric: string;
  readonly yLabel: string;
  readonly yLog: boolean;
}

/** Letters and digits alone, in lower case: `Eb/N0 (dB)`, `ebn0_db` and `ebN0Db` are one name. */
export const bare = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '')
    .replace('ebno', 'ebn0');

/** The two levels of noise, each of which follows from the other. */
export const levels = { snrDb: 'SNR (dB)', ebN0Db: 'Eb/N0 (dB)' } as const;

export function levelNamed(name: string): keyof typeof levels | undefined {
  const word = bare(name.slice(name.lastIndexOf('.') + 1));
  if (/^(snr|esn[0o])(in)?(db)?$/.test(word)) return 'snrDb';
  return /^ebn0(in)?(db)?$/.test(word) ? 'ebN0Db' : undefined;
}
