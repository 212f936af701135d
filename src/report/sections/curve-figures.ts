import type { Curve, CurveLayout } from '../curves.js';
import { metricsOf } from '../metrics.js';
import { aside, figures, type Content } from '../page.js';
import { canShow } from '../plots/axes.js';
import { lineChart, type Axis, type ChartPoint, type ChartSeries } from '../plots/charts.js';
import { pointText, spreadOver } from '../run-view.js';
import { plot, type SinkReport } from './parts.js';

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

/** Each measure against the sweep. A chart that would be empty is left out. */
export function curveFigures(report: SinkReport, layout: CurveLayout, measures: readonly Measure[]): Content {
  const { run, sink } = report;
  const { key, x, xOf } = layout;
  const panels = spreadOver(layout.panels, maxPanels);
  const charts = measures.flatMap((measure) =>
    panels.flatMap(({ subtitle, curves }, panel) => {
      const measured = curves.map((curve): ChartSeries => ({
        name: curve.name,
        style: curve.style,
        points: curve.points.map((point) => ({
          x: xOf(point, curve),
          ...measuredPoint(metricsOf(point, sink, curve.series), measure),
        })),
      }));
      if (!measured.some(({ points }) => points.some(({ y }) => canShow(measure.y, y)))) return [];
      const predicted = curves.flatMap((curve): ChartSeries[] => {
        const points = measure.predicted?.(curve) ?? [];
        const applies = points.some(({ y }) => canShow(measure.y, y));
        return applies ? [{ name: '', style: curve.style, kind: 'reference', points }] : [];
      });
      const title = subtitle || run.flowgraph.name || (key ? undefined : pointText(run.points[0].params));
      const svg = lineChart({ title, x, y: measure.y, series: [...measured, ...predicted], referenceName: 'theory' });
      return plot(report, panels.length > 1 ? [measure.metric, `${panel + 1}`] : [measure.metric], svg);
    }),
  );
  const isCut = panels.length < layout.panels.length;
  return [figures(charts), isCut && aside(`${panels.length} of the grid's ${layout.panels.length} charts are drawn.`)];
}
