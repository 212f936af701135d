// Results as text for a terminal: one table a sink, one row for each series of each point.
import { isMapping } from '../graph/structure.js';
import type { PointResult, Results } from '../sweep/results.js';

type Cells = Record<string, string>;

const rateText = (rate: number) => (rate === 0 ? '0' : rate.toExponential(2));

function valueText(value: unknown): string {
  if (typeof value !== 'number') return String(value ?? '-');
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(3) : value.toPrecision(4);
}

/** No error seen is not a rate of 0, so the bound stands in its place. */
function boundedRate(rate: unknown, interval: unknown): string {
  if (typeof rate !== 'number') return '-';
  return rate === 0 && Array.isArray(interval) ? `<${rateText(interval[1])}` : rateText(rate);
}

function cellsOf(result: unknown): Cells {
  if (!isMapping(result)) return Array.isArray(result) ? {} : { value: valueText(result) };
  const { ser, serInterval, ber, berInterval, symbolErrors, mse } = result;
  if (Array.isArray(serInterval)) {
    return {
      SER: boundedRate(ser, serInterval),
      '95% interval': serInterval.map(rateText).join(' .. '),
      BER: boundedRate(ber, berInterval),
      MSE: valueText(mse),
      errors: valueText(symbolErrors),
    };
  }
  const scalars = Object.entries(result).filter(([, value]) => typeof value !== 'object' || value === null);
  return Object.fromEntries(scalars.map(([name, value]) => [name, valueText(value)]));
}

export function aligned(rows: readonly (readonly string[])[], leftColumns: readonly number[]): string[] {
  const printable = rows.map((row) => row.map((cell) => cell.replace(/\p{Cc}/gu, ' ')));
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number) =>
    leftColumns.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return printable.map((row) => row.map(pad).join('  ').trimEnd());
}

const stateOf = ({ stoppedBy, frames }: PointResult) => stoppedBy ?? (frames ? 'unfinished' : 'not run');

/** Without a sink, just the points and their frames. Empty for a sink that has no single figures, such as a log. */
function sinkTable(points: readonly PointResult[], sink?: string): string {
  const keys = Object.keys(points[0].params);
  const byPoint = points.map(({ sinks }) =>
    Object.entries(sink !== undefined && Object.hasOwn(sinks, sink) ? sinks[sink] : { '-': {} }).map(
      ([series, result]) => ({ series, cells: cellsOf(result) }),
    ),
  );
  const columns = [...new Set(byPoint.flat().flatMap(({ cells }) => Object.keys(cells)))];
  if (sink !== undefined && columns.length === 0) return '';
  const named = (text: string) => (sink === undefined ? [] : [text]);
  const head = [...keys, ...named(sink ?? ''), ...columns, 'frames', 'stopped by'];
  const rows = points.flatMap((point, p) =>
    byPoint[p].map(({ series, cells }) => [
      ...keys.map((key) => String(point.params[key])),
      ...named(series),
      ...columns.map((column) => cells[column] ?? '-'),
      String(point.frames),
      stateOf(point),
    ]),
  );
  const [first, ...lines] = aligned([head, ...rows], [...(sink === undefined ? [] : [keys.length]), head.length - 1]);
  let taken = 0;
  const paragraphs = byPoint.map(({ length }) => lines.slice(taken, (taken += length)).join('\n'));
  return `${first}\n${paragraphs.join(lines.length > points.length ? '\n\n' : '\n')}`;
}

export function resultsTable({ points }: Results): string {
  const sinks = new Set(points.flatMap((point) => Object.keys(point.sinks)));
  const tables = [...sinks].map((sink) => sinkTable(points, sink)).filter(Boolean);
  return tables.join('\n\n') || sinkTable(points);
}
