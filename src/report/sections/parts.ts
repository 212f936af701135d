// What the sections of a report share.
import type { PointResult } from '../../sweep/results.js';
import type { ReportFiles } from '../files.js';
import type { Markup } from '../markup.js';
import type { MetricRow } from '../metrics.js';
import { aside, figure, folded, markup, table, type Content } from '../page.js';
import { resultOf, spreadOver, valueText, type RunView, type SinkView } from '../run-view.js';

export interface SinkReport {
  readonly run: RunView;
  readonly sink: SinkView;
  readonly files: ReportFiles;
}

export const fileLink = (name: string): Markup => markup`<a href="${name}">${name}</a>`;

/** Shows a chart in the page, and saves it as a file too. */
export function plot({ sink, files }: SinkReport, words: readonly string[], svg: string, caption = ''): Markup {
  return figure(svg, [caption && `${caption} `, fileLink(files.add(['plot', sink.name, ...words], 'svg', svg))]);
}

export function numberText(value: number): string {
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}

export function cellText(value: unknown): string {
  if (value === undefined || value === null) return '–';
  if (typeof value === 'number') return numberText(value);
  if (Array.isArray(value)) {
    const rest = value.length > 8 ? `, … ${value.length} in all` : '';
    return `[${value.slice(0, 8).map(cellText).join(', ')}${rest}]`;
  }
  const text = valueText(value);
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

const maxRows = 1000;

/** A long table starts folded, and a very long one is cut. */
export function boundedTable<Row>(
  head: readonly string[],
  rows: readonly Row[],
  cellsOf: (row: Row) => readonly Content[],
  wholeIn: string,
): Content {
  const shown = table(head, rows.slice(0, maxRows).map(cellsOf));
  const cut =
    rows.length > maxRows && aside(`These are the first ${maxRows} rows; all are in `, fileLink(wholeIn), '.');
  return rows.length > 16 ? folded(`Table of ${rows.length} rows`, shown, cut) : shown;
}

const endingOf = ({ stoppedBy, frames }: PointResult) => stoppedBy ?? (frames ? 'unfinished' : 'not run');

/** The point and the series, then `head`, then how the point ended. */
export const resultsTable = (
  { keys }: RunView,
  head: readonly string[],
  rows: readonly MetricRow[],
  cellsOf: (row: MetricRow) => readonly string[],
): Content =>
  boundedTable(
    [...keys, 'series', ...head, 'frames', 'stopped by'],
    rows,
    (row) => [
      ...keys.map((key) => valueText(row.point.params[key])),
      row.series,
      ...cellsOf(row),
      row.point.frames,
      endingOf(row.point),
    ],
    'results.csv',
  );

/** The few points that get figures of their own, and a remark if there are others. */
export function showcase({ run, sink }: SinkReport): { points: readonly PointResult[]; remark: string } {
  const measured = run.points.filter((point) => sink.series.some((series) => resultOf(point, sink, series)));
  const points = spreadOver(measured, measured.length > 4 ? 3 : 4);
  return {
    points,
    remark: points.length < measured.length ? `${points.length} of ${measured.length} points are drawn. ` : '',
  };
}
