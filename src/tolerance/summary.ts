// The answer in words: the same rows serve the terminal and the report.
import { valueText } from '../report/run-view.js';
import { aligned } from '../report/table.js';
import { framesToShow } from './effort.js';
import { rateOf, symbolRate } from './rate.js';
import type { SearchedRate, Search, SeriesTolerance, Tolerances } from './results.js';
import type { Limit, Measurement } from './search.js';

/** With the sink's name only where several sinks have series. */
export const seriesName = (search: Search, { sink, series }: SeriesTolerance): string =>
  search.series.every((other) => other.sink === sink) ? series : `${sink}.${series}`;

export const titleOf = ({ key, params }: Pick<Search, 'key' | 'params'>): string =>
  [key, ...Object.entries(params).map(([swept, value]) => `${swept} = ${valueText(value)}`)].join(', at ');

export const serText = ({ ser, serInterval }: Measurement): string =>
  ser === 0 ? `<${serInterval[1].toExponential(2)}` : ser.toExponential(2);

function remarkOn({ outcome }: Limit, { measurements }: SeriesTolerance, complete: boolean, rate: string): string {
  if (!complete) return 'interrupted';
  const [best, ...others] = measurements.toSorted((a, b) => a.ser - b.ser);
  const worst = others.at(-1) ?? best;
  if (outcome === 'always' && worst.ser === 0) return 'no crossing in the range; no error at any level';
  if (outcome === 'always') return `no crossing in the range; the highest ${rate} is ${serText(worst)}`;
  if (outcome === 'never') return `no crossing in the range; the lowest ${rate} is ${serText(best)}, at ${best.level}`;
  return outcome === 'undecided' ? 'undecided: too few frames' : '';
}

function cellsOf(limit: Limit, series: SeriesTolerance, complete: boolean, rate: string): string[] {
  const { outcome, worse, level, missesAt, estimate } = limit;
  const there = series.measurements.find((one) => one.level === level);
  const none = outcome === 'always' ? 'all' : outcome === 'never' ? 'none' : '?';
  return [
    there ? `${worse === 'higher' ? 'up to' : 'down to'} ${level}` : none,
    there ? serText(there) : '-',
    String(missesAt ?? '-'),
    String(estimate ?? '-'),
    remarkOn(limit, series, complete, rate),
  ];
}

export function limitRows(search: Search, { short }: SearchedRate): string[][] {
  const rows = search.series.flatMap((series) =>
    series.limits.map((limit) => [seriesName(search, series), ...cellsOf(limit, series, search.complete, short)]),
  );
  return [
    ['series', 'tolerates', `${short} there`, 'misses at', 'estimate', rows.some((row) => row.at(-1)) ? 'remark' : ''],
    ...rows,
  ];
}

export const headingOf = (search: Search): string => `${titleOf(search)}: from ${search.from} to ${search.to}`;

/** What to do about a series that is undecided, if one is. */
export function adviceOn({ searches, target }: Tolerances): string | undefined {
  const undecided = searches
    .filter(({ complete }) => complete)
    .flatMap(({ series }) => series.filter(({ limits }) => limits.some(({ outcome }) => outcome === 'undecided')));
  if (undecided.length === 0) return undefined;
  const used = Math.max(...undecided.flatMap(({ measurements }) => measurements.map(({ frames }) => frames)));
  const frames = Math.max(4 * used, framesToShow(target));
  return `Where a series is undecided, the stop rule ended the runs while a 95% interval still held the target. Loosen it, as with --set stop.frames=${frames}.`;
}

export function toleranceTable(tolerances: Tolerances): string {
  const rate = rateOf(tolerances);
  const subject = rate === symbolRate ? 'an SER' : `a ${rate.short}`;
  const tables = tolerances.searches.map((search) =>
    [headingOf(search), ...(search.series.length > 0 ? aligned(limitRows(search, rate), [0, 1, 5]) : ['not run'])].join(
      '\n',
    ),
  );
  return [`Target: ${subject} of at most ${tolerances.target}`, ...tables, adviceOn(tolerances) ?? []]
    .flat()
    .join('\n\n');
}
