import type { Curve, CurveLayout } from '../curves.js';
import { metricsOf } from '../metrics.js';
import { aside, figures, type Content } from '../page.js';
import { canShow } from '../plots/axes.js';
import { lineChart, type Axis, type ChartPoint, type ChartSeries } from '../plots/charts.js';
import { yAxisFor } from '../plots/line-options.js';
import { pointText, spreadOver } from '../run-view.js';
import { mayHaveDiverged, plot, type SinkReport } from './parts.js';

export interface Measure {
  /** Its column in results.csv. */
  readonly metric: string;
  readonly y: Axis;
  /** What theory gives for a curve. */
  readonly predicted?: (curve: Curve) => readonly ChartPoint[];
}

const maxPanels = 12;

function measuredPoint(metrics: ReadonlyMap<string, unknown>, { metric, y: axis }: Measure): Omit<ChartPoint, 'x'> {
  const [y, low, high] = ['', 'Low', 'High'].map((end) => metrics.get(metric + end));
  if (typeof y !== 'number') return {};
  if (typeof low !== 'number' || typeof high !== 'number') return { y };
  return y === 0 && axis.log ? { y: high, upperBound: true } : { y, interval: [low, high] };
}

/** A bound above a rate that its own curve measured would read as a rise, and would stand among other curves. */
function withoutLooseBounds(points: readonly ChartPoint[]): ChartPoint[] {
  const lowest = points.reduce((least, { interval }) => Math.min(least, interval?.[1] ?? Infinity), Infinity);
  return points.map((point) => (point.upperBound && point.y! > lowest ? { x: point.x, errorFree: true } : point));
}

/** One measure's charts. They share their y axis, and one that would be empty is left out. */
function chartsOf(report: SinkReport, { key, x, xOf, panels }: CurveLayout, measure: Measure): Content[] {
  const { run, sink } = report;
  const shows = (points: readonly ChartPoint[]) => points.some(({ y }) => canShow(measure.y, y));
  const measured = panels.map(({ curves }) =>
    curves.map((curve): ChartSeries => ({
      name: curve.name,
      style: curve.style,
      points: withoutLooseBounds(
        curve.points.map((point) => ({
          x: xOf(point, curve),
          suspect: mayHaveDiverged(point, curve.series, measure.metric),
          ...measuredPoint(metricsOf(point, sink, curve.series), measure),
        })),
      ),
    })),
  );
  const [low, high] = yAxisFor(
    measure.y,
    measured.flat().flatMap(({ points }) => points),
  ).scale.domain!;
  const y: Axis = { ...measure.y, domain: [low, high] };
  return panels.map(({ subtitle, curves }, panel) => {
    if (!measured[panel].some(({ points }) => shows(points))) return false;
    const predicted = curves
      .map((curve): ChartSeries => ({
        name: '',
        style: curve.style,
        kind: 'reference',
        points: measure.predicted?.(curve) ?? [],
      }))
      // One point makes no line.
      .filter(({ points }) =>
        points.some(
          ({ x: at, y: value }, i) =>
            canShow(measure.y, value) && (typeof at === 'string' || canShow(measure.y, points[i + 1]?.y)),
        ),
      );
    const title = subtitle || run.flowgraph.name || (key ? undefined : pointText(run.points[0].params));
    const svg = lineChart({ title, x, y, series: [...measured[panel], ...predicted], referenceName: 'theory' });
    return plot(report, panels.length > 1 ? [measure.metric, `${panel + 1}`] : [measure.metric], svg);
  });
}

/** Each measure against the sweep. */
export function curveFigures(report: SinkReport, layout: CurveLayout, measures: readonly Measure[]): Content {
  const panels = spreadOver(layout.panels, maxPanels);
  const isCut = measures.length > 0 && panels.length < layout.panels.length;
  return [
    figures(measures.map((measure) => chartsOf(report, { ...layout, panels }, measure))),
    isCut && aside(`${panels.length} of the grid's ${layout.panels.length} charts are drawn.`),
  ];
}
