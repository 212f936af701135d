import { measuredAt, onLogAxis } from '../curve-points.js';
import type { Curve, CurveLayout } from '../curves.js';
import { aside, figures, type Content } from '../page.js';
import { canShow } from '../plots/axes.js';
import { lineChart, type Axis, type ChartPoint, type ChartSeries } from '../plots/charts.js';
import { yAxisFor } from '../plots/line-options.js';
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

/** One measure's charts. They share their y axis, and one that would be empty is left out. */
function chartsOf(report: SinkReport, { key, x, xOf, panels }: CurveLayout, measure: Measure): Content[] {
  const { run, sink } = report;
  const shows = (points: readonly ChartPoint[]) => points.some(({ y }) => canShow(measure.y, y));
  const pointsOf = (curve: Curve) => {
    const points = curve.points.map((point) => ({
      x: xOf(point, curve),
      ...measuredAt(point, sink, curve.series, measure.metric),
    }));
    return measure.y.log ? onLogAxis(points) : points;
  };
  const measured = panels.map(({ curves }) =>
    curves.map((curve): ChartSeries => ({ name: curve.name, style: curve.style, points: pointsOf(curve) })),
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
