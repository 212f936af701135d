// What the sections of a report share.
import type { PointResult } from '../../sweep/results.js';
import type { ReportFiles } from '../files.js';
import type { Markup } from '../markup.js';
import type { MetricRow } from '../metrics.js';
import { aside, figure, folded, markup, table, type Content } from '../page.js';
import type { Axis } from '../plots/spec.js';
import { metricNamed, resultOf, spreadOver, valueText, type RunView, type SinkView } from '../run-view.js';

export interface SinkReport {
  readonly run: RunView;
  readonly sink: SinkView;
  readonly files: ReportFiles;
}

export function axisFor({ run, sink }: SinkReport, metric: string): Axis {
  const { label, log } = metricNamed(run, sink, metric);
  return { label, log };
}

export const fileLink = (name: string): Markup => markup`<a href="${name}">${name}</a>`;

/** Shows a chart in the page, and saves it as a file too. */
export function plot({ sink, files }: SinkReport, words: readonly string[], svg: string): Markup {
  return figure(svg, fileLink(files.add(['plot', sink.name, ...words], 'svg', svg)));
}

function numberText(value: number): string {
  if (Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}

export function cellText(value: unknown): string {
  if (value === undefined || value === null) return '–';
  if (typeof value === 'number') return numberText(value);
  if (Array.isArray(value)) {
    const rest = value.length > 4 ? `, … ${value.length} in all` : '';
    return `[${value.slice(0, 4).map(cellText).join(', ')}${rest}]`;
  }
  const text = valueText(value);
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

const maxRows = { unfolded: 40, shown: 1000 };

export const cutTable = <Row>(
  head: readonly string[],
  rows: readonly Row[],
  cellsOf: (row: Row) => readonly Content[],
  wholeIn: string,
): Content => [
  table(head, rows.slice(0, maxRows.shown).map(cellsOf)),
  rows.length > maxRows.shown &&
    aside(`These are the first ${maxRows.shown} rows; all are in `, fileLink(wholeIn), '.'),
];

/** The point and the series, then `head`, then how the point ended. A long table starts folded. */
export function metricsTable(
  { keys }: RunView,
  head: readonly string[],
  rows: readonly MetricRow[],
  cellsOf: (row: MetricRow) => readonly string[],
): Content {
  const allCellsOf = (row: MetricRow) => {
    const { params, frames, stoppedBy } = row.point;
    const ending = stoppedBy ?? (frames ? 'unfinished' : 'not run');
    return [...keys.map((key) => valueText(params[key])), row.series, ...cellsOf(row), frames, ending];
  };
  const shown = cutTable([...keys, 'series', ...head, 'frames', 'stopped by'], rows, allCellsOf, 'results.csv');
  return rows.length > maxRows.unfolded ? folded(`Table of ${rows.length} rows`, shown) : shown;
}

/** The few points that get figures of their own, out of those with something to show, and a remark if there are others. */
export function showcase(
  { run, sink }: SinkReport,
  hasData: (result: unknown) => boolean,
): { points: readonly PointResult[]; remark: string } {
  const measured = run.points.filter((point) => sink.series.some((series) => hasData(resultOf(point, sink, series))));
  const points = spreadOver(measured, measured.length > 4 ? 3 : 4);
  return { points, remark: points.length < measured.length ? 'Only some of the points are drawn. ' : '' };
}
