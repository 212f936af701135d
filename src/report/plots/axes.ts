import * as Plot from '@observablehq/plot';
import { element, shorten, textWidth } from './drawing.js';
import type { Axis } from './spec.js';

export interface NumericAxis {
  readonly scale: Plot.ScaleOptions;
  readonly ticks: readonly number[];
  readonly minorTicks: readonly number[];
  readonly format: (value: number) => string;
}

export const canShow = (axis: Axis, value: unknown): value is number =>
  typeof value === 'number' && Number.isFinite(value) && (!axis.log || value > 0);

const plain = (value: number) => String(Number(value.toPrecision(10))).replaceAll('-', '−');

function extent(values: readonly number[], otherwise: readonly [number, number]): readonly [number, number] {
  if (values.length === 0) return otherwise;
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function linearAxis(axis: Axis, values: readonly number[], count: number, round: boolean): NumericAxis {
  let [low, high] = axis.domain ?? extent(values, [0, 1]);
  if (low === high) [low, high] = [low - (Math.abs(low) / 10 || 1), high + (Math.abs(high) / 10 || 1)];
  const rough = Math.abs(high - low) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const whole = !round && values.length > 1 && values.every(Number.isInteger) && Math.abs(high - low) >= 1;
  const step = Math.max(whole ? 1 : 0, decade * ([1, 2, 5].find((digit) => digit * decade >= rough) ?? 10));
  if (round && !axis.domain) [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  const first = Math.ceil(Math.min(low, high) / step - 1e-9);
  const length = Math.floor(Math.max(low, high) / step + 1e-9) - first + 1;
  const ticks = Array.from({ length }, (_, i) => (first + i) * step);
  return { scale: { type: 'linear', domain: [low, high] }, ticks, minorTicks: [], format: plain };
}

function logAxis(axis: Axis, values: readonly number[], count: number, round: boolean): NumericAxis {
  let [low, high] = axis.domain ?? extent(values, [1e-3, 1]);
  if (round && !axis.domain) {
    // Whole decades would leave a narrow range in a corner of the frame.
    const digits = high / low < 100 ? [1, 2, 5, 10] : [1, 10];
    const stops = (value: number) => digits.map((digit) => Number(`${digit}e${Math.floor(Math.log10(value))}`));
    low = stops(low).findLast((stop) => stop <= low * (1 + 1e-9)) ?? low;
    high = stops(high).find((stop) => stop >= high * (1 - 1e-9)) ?? high;
  }
  if (low === high) low /= 10;
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const multiples = (digits: readonly number[], every = 1) =>
    Array.from({ length: last - first + 1 }, (_, i) => first + i)
      .filter((power) => power % every === 0)
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
  const scale = { type: 'log', domain: [low, high] } as const;
  const decades = Math.log10(high / low);
  const minorTicks = decades <= 8 ? multiples([2, 3, 4, 5, 6, 7, 8, 9]) : [];
  if (decades < 0.7) return { ...linearAxis({ ...axis, domain: [low, high] }, [], count / 2, false), scale };
  if (decades < 2.5) {
    const format = (value: number) => (low < 1e-4 ? value.toExponential(0).replace('-', '−') : plain(value));
    return { scale, ticks: multiples([1, 2, 5]), minorTicks, format };
  }
  const ticks = multiples([1], Math.ceil(decades / (count + 2)));
  return { scale, ticks, minorTicks, format: (value) => `10^${plain(Math.round(Math.log10(value)))}` };
}

/** With `round`, the axis ends on ticks. */
export const numericAxis = (axis: Axis, values: readonly number[], count: number, round: boolean): NumericAxis =>
  (axis.log ? logAxis : linearAxis)(axis, values, count, round);

/** Sets `10^n` with a true superscript: Unicode's raised digits come from different fonts and do not line up. */
const raiseExponents: Plot.RenderFunction = (index, scales, values, dimensions, context, next) => {
  const group = next!(index, scales, values, dimensions, context);
  for (const text of group?.querySelectorAll('text') ?? []) {
    const exponent = /^10\^(.+)$/.exec(text.textContent ?? '')?.[1];
    if (!exponent) continue;
    text.replaceChildren('10', element(context.document, 'tspan', { dy: -5, 'font-size': 10 }, exponent));
  }
  return group;
};

export function axisMarks(name: 'x' | 'y', { ticks, minorTicks, format }: NumericAxis): Plot.Markish {
  type Mark = (data: Plot.Data, options: Plot.AxisXOptions & Plot.AxisYOptions) => Plot.Markish;
  const [grid, axis]: Mark[] = name === 'x' ? [Plot.gridX, Plot.axisX] : [Plot.gridY, Plot.axisY];
  return [
    grid(minorTicks, { stroke: '#eeeeee', strokeOpacity: 1 }),
    grid(ticks, { stroke: '#d4d4d4', strokeOpacity: 1 }),
    // As `tickFormat`, a log scale would blank some of the labels.
    axis(ticks, { text: format, tickSize: 4, label: null, render: raiseExponents }),
  ];
}

export const leftMarginFor = ({ ticks, format }: NumericAxis): number =>
  Math.round(34 + Math.max(20, ...ticks.map((tick) => textWidth(format(tick).replace('^', '')))));

export const labelMarks = (x: string, y: string, width: number, marginLeft: number, drop = 0): Plot.Markish => [
  Plot.text([shorten(x, width)], { frameAnchor: 'bottom', lineAnchor: 'top', dy: 28 + drop }),
  Plot.text([y], { frameAnchor: 'left', textAnchor: 'middle', rotate: -90, dx: 12 - marginLeft }),
];
