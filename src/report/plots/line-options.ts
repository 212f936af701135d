import * as Plot from '@observablehq/plot';
import { axisMarks, canShow, labelMarks, leftMarginFor, numericAxis, type NumericAxis } from './axes.js';
import { element, shorten, textWidth, titleMark } from './drawing.js';
import { errorFreeStrip, stripColour } from './error-free-strip.js';
import { legend, type LegendEntry } from './legend.js';
import { referenceDash, styleOf } from './palette.js';
import type { Axis, ChartPoint, ChartRule, ChartSeries, LineChartSpec } from './spec.js';

const arrowDown = 'M-4,0H4M0,0V11M-3,7L0,11L3,7';
const arrowUp = 'M0,12V1M-3,5L0,1L3,5';
/** How far above all others a suspect point may lie and still be on the axis. */
const suspectReach = 10;
const [maxMarkers, maxBars] = [40, 200];
const slanted = { degrees: 55, width: 150 };

const thinned = <T>(items: readonly T[], most: number) =>
  items.filter((_, i) => i % Math.ceil(items.length / most) === 0);

function lookOf(
  { name, kind = 'measured', style }: ChartSeries,
  index: number,
  categories: boolean,
  grey?: boolean,
): LegendEntry {
  const { colour, dash, marker } = styleOf(style ?? index, grey);
  if (kind === 'reference') {
    return categories ? { name, colour, marker: 'M-8,0H8' } : { name, colour, dash: referenceDash, strokeWidth: 2 };
  }
  if (categories || kind === 'points') return { name, colour, marker };
  return kind === 'curve' ? { name, colour, dash, strokeWidth: 1.8 } : { name, colour, dash, marker };
}

/** Draws one path at each point. Hollow markers let curves that coincide both be seen. */
const markersAt = (points: readonly ChartPoint[], path: string, colour: string, dx: number, ariaLabel: string) =>
  Plot.dot(points, {
    x: 'x',
    y: 'y',
    render: (index, _scales, { x, y }, _dimensions, { document }) =>
      element(
        document,
        'g',
        { 'aria-label': ariaLabel, fill: 'none', stroke: colour, 'stroke-width': 1.4 },
        ...Array.from(index, (i) =>
          element(document, 'path', { d: path, transform: `translate(${x![i] + dx},${y![i]})` }),
        ),
      ),
  });

const isOffScale = ({ y, suspect }: ChartPoint, ceiling: number) => suspect === true && Number(y) > ceiling;

const isWithin = ({ domain }: Axis, x: ChartPoint['x']) =>
  !domain || typeof x === 'string' || (x >= domain[0] && x <= domain[1]);

function lineMark(
  spec: LineChartSpec,
  points: readonly ChartPoint[],
  { colour: stroke, dash, strokeWidth = 1.5 }: LegendEntry,
) {
  const y = (point: ChartPoint) => (canShow(spec.y, point.y) && !point.upperBound ? point.y : NaN);
  return dash ? Plot.line(points, { x: 'x', y, stroke, strokeWidth, strokeDasharray: dash, clip: true }) : null;
}

function seriesMarks(
  spec: LineChartSpec,
  points: readonly ChartPoint[],
  look: LegendEntry,
  dx: number,
  range: number[],
) {
  const { colour: stroke, dash, marker } = look;
  const [floor, ceiling] = range;
  const inRange = ({ x, y }: ChartPoint) =>
    isWithin(spec.x, x) &&
    canShow(spec.y, y) &&
    y >= floor - 1e-9 * Math.abs(floor) &&
    y <= ceiling + 1e-9 * Math.abs(ceiling);
  const values = points.filter((point) => inRange(point) && !point.upperBound);
  const bars = thinned(values, maxBars).flatMap(({ x, interval }) =>
    interval ? [{ x, low: Math.max(interval[0], floor), high: Math.min(interval[1], ceiling) }] : [],
  );
  const caps = bars.flatMap(({ x, low, high }) => [low, high].map((y) => ({ x, y })));
  const bounds = points.filter((point) => inRange(point) && point.upperBound);
  const atEdge = (y: number, isThere: (point: ChartPoint) => unknown) =>
    thinned(points.filter(isThere), maxBars).map(({ x }) => ({ x, y }));
  return [
    Plot.ruleX(bars, { x: 'x', y1: 'low', y2: 'high', stroke, dx, ariaDescription: 'intervals' }),
    markersAt(caps, 'M-2.5,0H2.5', stroke, dx, 'interval ends'),
    marker ? markersAt(dash ? thinned(values, maxMarkers) : values, marker, stroke, dx, 'values') : null,
    // Without the series' marker, so that nobody takes a bound for a measurement.
    markersAt(thinned(bounds, maxBars), arrowDown, stroke, dx, 'upper bounds'),
    markersAt(
      atEdge(ceiling, (point) => isOffScale(point, ceiling)),
      arrowUp,
      stroke,
      dx,
      'off the scale',
    ),
  ];
}

/** An axis that holds these points and their intervals. */
export function yAxisFor(axis: Axis, points: readonly Omit<ChartPoint, 'x'>[]): NumericAxis {
  const sound = points.flatMap(({ y, suspect }) => (!suspect && canShow(axis, y) ? y : []));
  const reach = sound.length > 0 ? suspectReach * sound.reduce((a, b) => Math.max(a, b)) : Infinity;
  const heights = points
    .filter(({ y, suspect }) => !suspect || Number(y) <= reach)
    .flatMap(({ y, interval = [], upperBound }) => [y, ...(upperBound ? [] : interval)]);
  return numericAxis(
    axis,
    heights.filter((value) => canShow(axis, value)),
    8,
    true,
  );
}

function ruleMarks({ x, y, label = '' }: ChartRule): Plot.Markish {
  const line = { stroke: '#555555', strokeDasharray: '2 3' };
  const text = { text: () => label, fill: '#444444', fontSize: 12 };
  return [
    x === undefined
      ? null
      : [Plot.ruleX([x], line), Plot.text([x], { ...text, x, frameAnchor: 'top', textAnchor: 'start', dx: 5, dy: 6 })],
    y === undefined
      ? null
      : [
          Plot.ruleY([y], line),
          Plot.text([y], { ...text, y, frameAnchor: 'left', lineAnchor: 'bottom', dx: 6, dy: -5 }),
        ],
  ];
}

/** Options for `Plot.plot`, in a browser or in Node. */
export function lineChartOptions(spec: LineChartSpec): Plot.PlotOptions {
  const { width = 560, height = 380, rules = [] } = spec;
  const categories = spec.series.some(({ points }) => points.some(({ x }) => typeof x === 'string'));
  const series = spec.series.map((one) => ({
    ...one,
    points: categories
      ? one.points.map((point) => ({ ...point, x: String(point.x) }))
      : one.points.filter(({ x }) => canShow(spec.x, x)).toSorted((a, b) => Number(a.x) - Number(b.x)),
  }));
  const own = series.filter(({ kind }) => kind !== 'reference');
  const points = (own.length > 0 ? own : series).flatMap((one) => one.points);
  const hasBounds = points.some(({ upperBound }) => upperBound);

  const yAxis = yAxisFor(spec.y, [...points, ...rules]);
  const yRange = [...yAxis.scale.domain!].toSorted((a, b) => a - b);
  const [marginLeft, marginRight] = [leftMarginFor(yAxis), 18];
  const frameWidth = width - marginLeft - marginRight;

  const places = [...points, ...rules].map(({ x }) => x).filter((value) => canShow(spec.x, value));
  const xAxis = numericAxis(spec.x, places, frameWidth / 48, false);
  const names = [...new Set(series.flatMap((one) => one.points.map(({ x }) => x)))];
  const slot = frameWidth / names.length;
  const widest = categories ? names.reduce<number>((most, name) => Math.max(most, textWidth(String(name))), 0) : 0;
  const labelRoom = widest > slot ? Math.round(0.75 * Math.min(widest, slanted.width)) : 0;

  const looks = series.map((one, index) => lookOf(one, index, categories, spec.grey));
  const strip = errorFreeStrip(
    series.map((one, i) => ({ ...looks[i], points: one.points.filter(({ x }) => isWithin(spec.x, x)) })),
  );
  // Within a category, series stand side by side, and a reference with the series whose style it shares.
  const styles = [...new Set(series.map(({ style }, index) => style ?? index))];
  const shareCategories = categories && own.flatMap((one) => one.points).length > names.length;
  const offsetOf = (style: number) =>
    shareCategories
      ? (styles.indexOf(style) - (styles.length - 1) / 2) * Math.min(18, (0.7 * slot) / styles.length)
      : 0;
  const entries = looks.filter(({ name }) => name !== '');
  const unnamed = looks.find(({ name }, i) => name === '' && series[i].kind === 'reference');
  if (unnamed && spec.referenceName) entries.push({ ...unnamed, name: spec.referenceName, colour: '#444444' });
  if (hasBounds) entries.push({ name: 'upper bound', colour: '#444444', marker: 'M-4,-5H4M0,-5V6M-3,2L0,6L3,2' });
  if (strip.mark)
    entries.push({ name: 'no errors', colour: stripColour, marker: 'M-16,-3H16M-16,0H16M-16,3H16', markerWidth: 4 });
  if (points.some((point) => isOffScale(point, yRange[1])))
    entries.push({ name: 'off the scale', colour: '#444444', marker: 'M0,6V-5M-3,-1L0,-5L3,-1' });
  // A journal's column has no width to spare.
  const indent = width < 500 ? 8 : marginLeft;
  const key = legend(entries, indent, height + labelRoom, width - indent);

  return {
    width,
    height: height + labelRoom + key.height + 4,
    marginLeft,
    marginRight,
    marginTop: spec.title ? 30 : 14,
    marginBottom: 50 + labelRoom + key.height + 4,
    ariaLabel: spec.title ?? `${spec.y.label} against ${spec.x.label}`,
    x: categories
      ? { type: 'point', domain: names, padding: 0.5, axis: null }
      : { ...xAxis.scale, inset: spec.x.domain ? 0 : 10, axis: null },
    y: { ...yAxis.scale, insetBottom: strip.height, axis: null },
    marks: [
      axisMarks('y', yAxis),
      categories
        ? Plot.axisX({
            tickFormat: (name) => shorten(name, labelRoom ? slanted.width : slot),
            tickRotate: labelRoom ? -slanted.degrees : 0,
            tickSize: 4,
            label: null,
          })
        : axisMarks('x', xAxis),
      labelMarks(spec.x.label, spec.y.label, frameWidth, marginLeft, labelRoom),
      titleMark(spec.title, frameWidth),
      rules.map(ruleMarks),
      series.map((one, i) => lineMark(spec, one.points, looks[i])),
      strip.mark,
      Plot.frame(),
      series.map((one, i) => seriesMarks(spec, one.points, looks[i], offsetOf(one.style ?? i), yRange)),
      key.mark,
    ],
  };
}
