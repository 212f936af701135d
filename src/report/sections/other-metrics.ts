import { layoutCurves } from '../curves.js';
import { columnsOf, metricRows } from '../metrics.js';
import { aside, type Content } from '../page.js';
import { curveFigures } from './curve-figures.js';
import { axisFor, cellText, metricsTable, type SinkReport } from './parts.js';

const [maxColumns, maxCharts] = [40, 4];

/** Any sink's results as a table, and as curves where they change along the sweep. */
export function otherMetrics(report: SinkReport): Content {
  const { run, sink } = report;
  const rows = metricRows(run, sink);
  const all = columnsOf(rows);
  const columns = all.slice(0, maxColumns);
  const layout = layoutCurves(run, sink);
  const isWorthDrawing = (name: string) => {
    if (sink.shows?.metrics) return Object.hasOwn(sink.shows.metrics, name);
    const values = new Set(rows.map(({ metrics }) => metrics.get(name)).filter((value) => typeof value === 'number'));
    const endsInterval = columns.some((other) => name === `${other}Low` || name === `${other}High`);
    return layout.key !== undefined && values.size > 1 && !endsInterval;
  };
  const measures = columns.filter(isWorthDrawing).map((metric) => ({ metric, y: axisFor(report, metric) }));
  return [
    curveFigures(report, layout, measures.slice(0, maxCharts)),
    metricsTable(run, columns, rows, ({ metrics }) => columns.map((name) => cellText(metrics.get(name)))),
    all.length > maxColumns && aside(`${all.length - maxColumns} more columns are in results.csv.`),
  ];
}
