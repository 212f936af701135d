import * as Plot from '@observablehq/plot';
import { axisMarks, labelMarks, leftMarginFor, numericAxis } from './axes.js';
import { element, titleMark } from './drawing.js';
import { styleOf } from './palette.js';
import type { ScatterChartSpec } from './spec.js';

type Pair = readonly [number, number];

const pairs = ({ re, im }: Pick<ScatterChartSpec, 're' | 'im'>): Pair[] => Array.from(re, (x, i) => [x, im[i]]);
const reach = ([x, y]: Pair) => Math.max(Math.abs(x), Math.abs(y));

/** A few wild estimates must not shrink the rest to a dot. */
export function scatterLimit(spec: ScatterChartSpec): number {
  const reaches = pairs(spec)
    .map(reach)
    .filter(Number.isFinite)
    .toSorted((a, b) => a - b);
  const most = reaches[Math.floor(0.99 * (reaches.length - 1))] ?? 0;
  return 1.2 * Math.max(most, ...(spec.ideal ? pairs(spec.ideal).map(reach) : [])) || 1;
}

/** One path for all the points: an element for each would make a file six times the size. */
const cloud = (points: readonly Pair[], shape: string, attributes: Record<string, string | number>) =>
  Plot.dot(points, {
    render: (index, _scales, { x, y }, _dimensions, { document }) => {
      const batches = Array.from({ length: Math.min(8, index.length) }, (_, batch) =>
        [...index].filter((_, i) => i % 8 === batch).map((i) => `M${x![i].toFixed(1)},${y![i].toFixed(1)}${shape}`),
      );
      // Strokes darken each other only between paths, so a few batches are needed to show the density.
      const paths = batches.map((moves) => element(document, 'path', { d: moves.join('') }));
      return element(document, 'g', { fill: 'none', ...attributes }, ...paths);
    },
  });

/** Options for `Plot.plot`, in a browser or in Node. */
export function scatterChartOptions(spec: ScatterChartSpec): Plot.PlotOptions {
  const { width = 340, limit = scatterLimit(spec) } = spec;
  const axis = numericAxis({ label: '', domain: [-limit, limit] }, [], 6, true);
  const all = pairs(spec);
  const inside = all.filter((pair) => reach(pair) <= limit);
  const margins = {
    marginLeft: leftMarginFor(axis),
    marginRight: 14,
    marginTop: spec.title ? 30 : 14,
    marginBottom: 48,
  };
  const side = width - margins.marginLeft - margins.marginRight;
  const outside = all.length - inside.length;
  return {
    width,
    height: side + margins.marginTop + margins.marginBottom,
    ...margins,
    ariaLabel: spec.title ?? 'Constellation',
    x: { ...axis.scale, axis: null },
    y: { ...axis.scale, axis: null },
    marks: [
      axisMarks('x', axis),
      axisMarks('y', axis),
      Plot.frame(),
      labelMarks('In-phase', 'Quadrature', side, margins.marginLeft),
      titleMark(spec.title, side + 24),
      cloud(inside, 'h.01', {
        'aria-label': 'points',
        stroke: styleOf(spec.style ?? 0).colour,
        'stroke-width': 2.6,
        'stroke-linecap': 'round',
        'stroke-opacity': inside.length > 500 ? 0.4 : 0.8,
      }),
      spec.ideal && cloud(pairs(spec.ideal), 'm-3,0h6m-3,-3v6', { 'aria-label': 'ideal points', stroke: '#000000' }),
      outside > 0
        ? Plot.text([`${outside} of ${all.length} outside`], {
            frameAnchor: 'bottom-right',
            dx: -4,
            dy: -4,
            fontSize: 11,
          })
        : null,
    ],
  };
}
