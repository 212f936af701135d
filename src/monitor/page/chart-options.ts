// What the charts of the equalizers draw, as options for Observable Plot.
import * as Plot from '@observablehq/plot';
import { axisMarks, numericAxis, type NumericAxis } from '../../report/plots/axes.js';
import { historySeconds, type EqualizerView, type Mark, type MetricView, type Moment } from '../protocol.js';
import { colourOf, type Size } from './format.js';

/** The chart's room in pixels, and the size of its type. */
export type Room = Size & { readonly font: number };

/** Theory can run to 10⁻¹⁰⁰, which would flatten all that was measured. */
const lowestRate = 1e-8;

export function chart(
  room: Room,
  x: NumericAxis,
  y: NumericAxis,
  label: string,
  marks: Plot.Markish[],
): Plot.PlotOptions {
  const { width, height, font } = room;
  return {
    width,
    height,
    marginLeft: 3.9 * font,
    marginRight: font,
    marginTop: 0.9 * font,
    marginBottom: 3 * font,
    style: { fontSize: `${font}px`, fontFamily: 'inherit' },
    x: { ...x.scale, axis: null },
    y: { ...y.scale, axis: null },
    marks: [
      axisMarks('x', { ...x, minorTicks: [] }),
      axisMarks('y', { ...y, minorTicks: [] }),
      Plot.text([label], { frameAnchor: 'bottom', lineAnchor: 'top', dy: 1.9 * font }),
      ...marks,
    ],
  };
}

export const axis = (domain: readonly [number, number], ticks: number, values: number[] = [], log = false) =>
  numericAxis({ label: '', domain, log }, values, Math.max(2, ticks), false);

/** Ends on multiples of `unit` and spans at least `least`, so that the axis stays still while the values jitter. */
export function steadyRange(values: readonly number[], unit: number, least: number): [number, number] {
  const shown = values.length > 0 ? values : [0];
  const high = unit * Math.ceil(shown.reduce((a, b) => Math.max(a, b)) / unit + 0.1);
  const low = unit * Math.floor(shown.reduce((a, b) => Math.min(a, b)) / unit - 0.1);
  return [Math.min(low, high - least), high];
}

/** Equalizers often agree, which is the point of comparing them. One that a later one would hide is drawn wider. */
const widening = (levels: readonly number[], i: number, span: number) =>
  2.8 * Math.min(2, levels.slice(i + 1).filter((level) => Math.abs(level - levels[i]) < span / 60).length);

function changeMarks(marks: readonly Mark[], [first, last]: readonly [number, number], room: Room): Plot.Markish {
  const shown = marks.filter(({ time }) => time >= first);
  const pixels = (seconds: number) => (seconds / (last - first)) * room.width;
  const labelled = shown.filter(({ time }, i) => pixels((shown[i + 1]?.time ?? Infinity) - time) > 1.5 * room.font);
  return [
    Plot.ruleX(shown, { x: 'time', stroke: 'var(--muted)', strokeDasharray: '3 3', ariaDescription: 'changes' }),
    Plot.text(labelled, {
      x: 'time',
      text: ({ label }: Mark) => (label.length > 24 ? `${label.slice(0, 23)}…` : label),
      frameAnchor: 'bottom',
      textAnchor: 'start',
      lineAnchor: 'bottom',
      rotate: -90,
      dx: -4,
      dy: -5,
      fill: 'var(--ink)',
      stroke: 'var(--panel)',
      strokeWidth: 4,
    }),
  ];
}

export interface Course {
  readonly history: readonly Moment[];
  readonly marks: readonly Mark[];
  readonly names: readonly string[];
  readonly metric: MetricView;
}

export function timeOptions(
  { history, marks, names, metric: { key: metric, log } }: Course,
  room: Room,
): Plot.PlotOptions {
  const courses = names.map((name) =>
    history.map(({ time, series }, n) => {
      const { reading, theory } = series.find((one) => one.name === name) ?? {};
      const { value = NaN, interval: [low, high] = [NaN, NaN] } = reading?.[metric] ?? {};
      // Theory steps at the change itself, not at the first moment after it.
      const since = marks.findLast((mark) => mark.time < time && mark.time >= history[n - 1]?.time)?.time ?? time;
      return { time, since, value, low, high, theory: theory?.[metric] ?? NaN };
    }),
  );
  const all = courses.flat();
  // Where no error has been seen, the interval's top is all that is known.
  const heights = all.map(({ value, high }) => (log ? Math.log10(value || high) : value)).filter(Number.isFinite);
  const [bottom, top] = log ? steadyRange(heights, 1, 2) : steadyRange(heights, 5, 10);
  const range: [number, number] = log
    ? [Math.max(10 ** Math.min(bottom, -2), lowestRate), 10 ** Math.min(top, 0)]
    : [bottom, top];
  if (log) range[0] = Math.min(range[0], range[1] / 100);
  const onAxis = (value: number) => (log ? Math.max(value, range[0] / 10) : value);
  const now = Math.max(history.at(-1)?.time ?? 0, marks.at(-1)?.time ?? 0);
  const span: [number, number] = [Math.max(0, now - historySeconds), Math.max(10, now)];

  const levels = courses.map((points) => points.at(-1)?.value ?? NaN).map((value) => (log ? Math.log10(value) : value));
  const lines = courses.map((points, i) => {
    const [colour, common] = [colourOf(i), { x: 'time', clip: true }];
    type Point = (typeof points)[number];
    return [
      Plot.areaY(points, {
        ...common,
        y1: ({ low }: Point) => onAxis(low),
        y2: 'high',
        fill: colour,
        fillOpacity: 0.14,
      }),
      Plot.line(points, {
        ...common,
        y: ({ value }: Point) => (log ? value || NaN : value),
        stroke: colour,
        strokeWidth: 2.2 + widening(levels, i, log ? Math.log10(range[1] / range[0]) : top - bottom),
      }),
      Plot.line(points, {
        ...common,
        x: 'since',
        y: ({ theory }: Point) => onAxis(theory),
        curve: 'step-after',
        stroke: 'var(--ink)',
        strokeOpacity: 0.75,
        strokeWidth: 1.5,
        strokeDasharray: '0.1 5',
        ariaDescription: 'theory',
      }),
    ];
  });
  const y = axis(range, room.height / 45, [], log);
  return chart(room, axis(span, room.width / 60), y, 'seconds', [lines, changeMarks(marks, span, room)]);
}

export function sinrOptions(
  equalizers: readonly EqualizerView[],
  user: number | undefined,
  room: Room,
): Plot.PlotOptions {
  const users = Math.max(1, ...equalizers.map(({ sinrDb }) => sinrDb.length));
  const x = axis([-0.5, users - 0.5], room.width / 55);
  const y = axis(
    steadyRange(
      equalizers.flatMap(({ sinrDb }) => sinrDb),
      5,
      10,
    ),
    room.height / 40,
  );
  const strokeWidth = Math.min(9, Math.max(3.2, room.width / users / 3));
  const [low, high] = y.scale.domain as number[];
  const levels = equalizers.map(({ sinrDb }) => sinrDb.reduce((sum, value) => sum + value, 0) / sinrDb.length);
  // One path of round line caps is far cheaper than a circle for each of thousands of users.
  const dots = equalizers.map(({ sinrDb }, i) =>
    Plot.line(
      sinrDb.flatMap((value, n) => [
        [n, value],
        [n, NaN],
      ]),
      { stroke: colourOf(i), strokeWidth: strokeWidth + widening(levels, i, high - low) },
    ),
  );
  const chosen = Plot.ruleX(user === undefined ? [] : [user], { stroke: 'var(--ink)', strokeDasharray: '3 3' });
  return chart(room, { ...x, ticks: x.ticks.filter(Number.isInteger) }, y, 'user', [chosen, dots]);
}
