// A sweep as a reader wants it: one row a point, one column a series, and a small chart.
import { leadingRate, metricsIn, type NamedMetric } from '../contract/presentation.js';
import type { Registry } from '../graph/registry.js';
import type { Results } from '../sweep/results.js';
import { layoutCurves } from './curves.js';
import { resultOf, viewOf, type RunView, type SinkView } from './run-view.js';
import { aligned, boundedRate, cellText, resultsTable, stateOf } from './table.js';
import { textChart } from './text-chart.js';

function chartOf(run: RunView, sink: SinkView, { name }: NamedMetric): string {
  const { key, x, xOf, panels } = layoutCurves(run, sink);
  const xs = run.points.map(({ params }) => params[key ?? '']);
  if (panels.length > 1 || !xs.every((value) => typeof value === 'number')) return '';
  const curves = panels[0].curves.map((curve) => ({
    name: curve.name,
    points: curve.points
      .map((point) => ({ x: Number(xOf(point, curve)), y: Number(resultOf(point, sink, curve.series, name)) }))
      .filter(({ y }) => y > 0),
  }));
  return textChart(curves, xs, x.label);
}

function sinkText(run: RunView, sink: SinkView, metric: NamedMetric): string {
  const { keys, points } = run;
  const rows = points.map((point) => {
    const cellOf = (series: string) => {
      const [value, interval] = ['', 'Interval'].map((end) => resultOf(point, sink, series, metric.name + end));
      return metric.rate ? boundedRate(value, interval) : cellText(value);
    };
    return [
      ...keys.map((key) => String(point.params[key])),
      ...sink.series.map(cellOf),
      String(point.frames),
      stateOf(point),
    ];
  });
  const head = [...keys, ...sink.series, 'frames', 'stopped by'];
  const table = [`${metric.label}, at ${sink.name}`, ...aligned([head, ...rows], [head.length - 1])].join('\n');
  return [table, metric.rate && chartOf(run, sink, metric)].filter(Boolean).join('\n\n');
}

/** A run of one point, and a sink that declares no metric that it has measured, get the full table. */
export function compactTable(results: Results, registry: Registry): string {
  if (results.points.length < 2) return resultsTable(results, registry);
  const run = viewOf(results, registry);
  const texts = run.sinks.map((sink) => {
    const isMeasured = (metric?: NamedMetric) =>
      metric && run.points.some((point) => typeof resultOf(point, sink, sink.series[0], metric.name) === 'number');
    const metric = [leadingRate(sink.shows), ...metricsIn(sink.shows)].find(isMeasured);
    return metric && sinkText(run, sink, metric);
  });
  if (!texts.some(Boolean)) return resultsTable(results, registry);
  const others = run.sinks.filter((_, s) => !texts[s]).map(({ name }) => name);
  return [...texts, resultsTable(results, registry, others), '--table full adds the intervals and the other metrics.']
    .filter(Boolean)
    .join('\n\n');
}
