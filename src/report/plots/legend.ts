import type * as Plot from '@observablehq/plot';
import { element, shorten, textWidth } from './drawing.js';

export interface LegendEntry {
  readonly name: string;
  readonly colour: string;
  /** Without one, no line. */
  readonly dash?: string;
  readonly strokeWidth?: number;
  readonly marker?: string;
  readonly markerWidth?: number;
}

const [rowHeight, sampleWidth, gap] = [19, 34, 6];

/** Columns below the axes, where they cover no data. Plot's own legends are HTML, which a file would lose. */
export function legend(entries: readonly LegendEntry[], left: number, top: number, width: number) {
  const names = entries.map(({ name }) => shorten(name, width - sampleWidth - gap));
  const columnWidth = sampleWidth + gap + Math.max(0, ...names.map(textWidth)) + 10;
  const rows = Math.ceil(entries.length / Math.max(1, Math.floor(width / columnWidth)));
  const mark: Plot.RenderFunction = (_index, _scales, _values, _dimensions, { document }) => {
    const items = entries.map(({ colour, dash, marker, markerWidth = 1.4, strokeWidth = 1.5 }, i) => {
      const [x, y] = [left + Math.floor(i / rows) * columnWidth, top + ((i % rows) + 0.5) * rowHeight];
      const item = element(document, 'g', { transform: `translate(${Math.round(x)},${y})` });
      const path = (attributes: Record<string, string | number>) =>
        item.append(element(document, 'path', { fill: 'none', stroke: colour, ...attributes }));
      if (dash) {
        path({
          d: `M0,0H${sampleWidth}`,
          'stroke-dasharray': dash,
          'stroke-width': strokeWidth,
          'stroke-linecap': 'round',
        });
      }
      if (marker) path({ d: marker, transform: `translate(${sampleWidth / 2},0)`, 'stroke-width': markerWidth });
      item.append(element(document, 'text', { x: sampleWidth + gap, y: 4.5 }, names[i]));
      return item;
    });
    return element(document, 'g', { 'aria-label': 'legend', 'text-anchor': 'start' }, ...items);
  };
  return { mark, height: rows * rowHeight };
}
