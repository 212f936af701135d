import { layoutCurves, type Curve, type CurveLayout } from '../curves.js';
import type { Swept } from '../link-model.js';
import { metricRows, type MetricRow } from '../metrics.js';
import { aside, type Content } from '../page.js';
import { spreadOver } from '../run-view.js';
import { theoryFor, type SeriesTheory } from '../theory-curve.js';
import { curveFigures } from './curve-figures.js';
import { cellText, metricsTable, type SinkReport } from './parts.js';

export const errorAxes = {
  ser: { label: 'Symbol error rate', log: true },
  ber: { label: 'Bit error rate', log: true },
  mse: { label: 'Mean squared error', log: true },
} as const;

/** An average over the fading takes milliseconds. */
const maxRowsWithTheory = 300;

/** Where to evaluate theory for a curve. A level in dB may take any value, so that curve can be smooth. */
function theoryPlaces({ key, xOf }: CurveLayout, curve: Curve): { x: number | string; swept: Swept }[] {
  const places = spreadOver(curve.points, 100).map((point) => ({ x: xOf(point, curve), swept: point.params }));
  if (!key?.endsWith('Db') || typeof places[0].x !== 'number') return places;
  const xs = places.map(({ x }) => Number(x));
  const [low, high] = [Math.min(...xs), Math.max(...xs)];
  return Array.from({ length: 41 }, (_, i) => low + ((high - low) * i) / 40).map((x) => ({
    x,
    swept: { ...places[0].swept, [key]: x },
  }));
}

function rateCells({ metrics }: MetricRow, rate: 'ser' | 'ber'): string[] {
  const [value, low, high] = ['', 'Low', 'High'].map((end) => metrics.get(rate + end));
  if (typeof high !== 'number') return [cellText(value), '–'];
  return [value === 0 ? `< ${cellText(high)}` : cellText(value), `${cellText(low)} to ${cellText(high)}`];
}

export function errorRates(report: SinkReport): Content {
  const { run, sink } = report;
  const layout = layoutCurves(run, sink);
  const predictions = new Map<Curve, { x: number | string; theory?: SeriesTheory }[]>();
  const predictionsFor = (curve: Curve) => {
    const along =
      predictions.get(curve) ??
      theoryPlaces(layout, curve).map(({ x, swept }) => ({ x, theory: theoryFor(run.flowgraph, swept, curve.series) }));
    predictions.set(curve, along);
    return along;
  };
  const charts = curveFigures(
    report,
    layout,
    (['ser', 'ber', 'mse'] as const).map((metric) => ({
      metric,
      y: errorAxes[metric],
      predicted: (curve) => predictionsFor(curve).map(({ x, theory }) => ({ x, y: theory?.[metric] })),
    })),
  );
  const bases = new Map<string, Set<string>>();
  for (const [{ series }, along] of predictions) {
    for (const { theory } of along) if (theory) bases.set(theory.basis, new Set(bases.get(theory.basis)).add(series));
  }
  const basesText = [...bases].map(([basis, names]) => `${basis} for ${[...names].join(', ')}`).join('; ');
  const rows = metricRows(run, sink);
  const listsTheory = bases.size > 0 && rows.length <= maxRowsWithTheory;
  const theoryCells = ({ point, series }: MetricRow) => {
    const theory = theoryFor(run.flowgraph, point.params, series);
    return [theory?.ser, theory?.mse].map(cellText);
  };
  const head = ['SER', '95% interval', 'symbol errors', 'BER', '95% interval', 'MSE'];
  return [
    charts,
    aside(
      'Bars are 95% intervals, with frames as the independent trials. Where no error was seen, an arrow hangs from the upper end of the interval; if the curve has measured less than that, a pale mark stands below the axis instead.',
      basesText && ` Theory: ${basesText}.`,
    ),
    metricsTable(run, listsTheory ? [...head, 'SER in theory', 'MSE in theory'] : head, rows, (row) => [
      ...rateCells(row, 'ser'),
      cellText(row.metrics.get('symbolErrors')),
      ...rateCells(row, 'ber'),
      cellText(row.metrics.get('mse')),
      ...(listsTheory ? theoryCells(row) : []),
    ]),
  ];
}
