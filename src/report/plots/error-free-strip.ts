import type * as Plot from '@observablehq/plot';
import { element } from './drawing.js';
import type { LegendEntry } from './legend.js';
import type { ChartPoint } from './spec.js';

export const stripColour = '#e0e0e0';
/** In pixels. The margin leaves room for an arrow that hangs from the axis's lower end. */
const [laneHeight, margin, mostLanes] = [7, 13, 8];

export const isErrorFree = ({ errorFree, upperBound }: ChartPoint): boolean => Boolean(errorFree || upperBound);

/** A grey strip under the axis, labelled 0, with a lane for each series that made no error at some point. */
export function errorFreeStrip(all: readonly (LegendEntry & { readonly points: readonly ChartPoint[] })[]) {
  const series = all.filter(({ points }) => points.some(isErrorFree));
  if (series.length === 0) return { mark: null, height: 0 };
  const height = margin + laneHeight * Math.min(series.length, mostLanes);
  const mark: Plot.RenderFunction = (_index, scales, _values, frame, { document }) => {
    const [left, top] = [frame.marginLeft, frame.height - frame.marginBottom - height];
    const width = frame.width - frame.marginRight - left;
    const markers = series.flatMap(({ marker = '', colour, points }, lane) => {
      const y = top + margin - 2 + laneHeight * ((lane % mostLanes) + 0.5);
      return points
        .filter(isErrorFree)
        .map(({ x }) =>
          element(document, 'path', {
            d: marker,
            stroke: colour,
            transform: `translate(${scales.x!(x)},${y}) scale(0.7)`,
          }),
        );
    });
    return element(
      document,
      'g',
      {},
      element(document, 'rect', { x: left, y: top + 1, width, height: height - 1, fill: stripColour }),
      element(document, 'text', { x: left - 7, y: top + (height + margin) / 2 + 3, 'text-anchor': 'end' }, '0'),
      element(document, 'g', { 'aria-label': 'no errors', fill: 'none', 'stroke-width': 1.6 }, ...markers),
    );
  };
  return { mark, height };
}
