import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { escapeText } from '../markup.js';
import { element, fontFamily, fontSize } from './drawing.js';
import { lineChartOptions } from './line-options.js';
import { scatterChartOptions } from './scatter-options.js';
import type { LineChartSpec, ScatterChartSpec } from './spec.js';

export type * from './spec.js';

const geometry = /^(d|transform|[xy][12]?)$/;

/** Writes XML. The DOM's own serializer writes HTML, which leaves `<` and `&` bare in attributes. */
function serialize(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escapeText(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  if (localName === 'style' || (localName === 'g' && childNodes.length === 0)) return '';
  const written = [...attributes].map(({ name, value }) => {
    const text = geometry.test(name) ? value.replace(/(\.\d\d)\d+/g, '$1') : value;
    return ` ${name}="${escapeText(text)}"`;
  });
  const tag = localName.toLowerCase() === 'clippath' ? 'clipPath' : localName;
  const inside = [...childNodes].map(serialize).join('');
  return `<${tag}${written.join('')}${inside ? `>${inside}</${tag}>` : '/>'}`;
}

function draw(options: Plot.PlotOptions): string {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const svg = Plot.plot({ ...options, document });
  svg.removeAttribute('class');
  const root = { xmlns: 'http://www.w3.org/2000/svg', role: 'img', color: '#000000', 'font-family': fontFamily };
  for (const [name, value] of Object.entries({ ...root, 'font-size': `${fontSize}` })) svg.setAttribute(name, value);
  svg.prepend(element(document, 'rect', { width: '100%', height: '100%', fill: '#ffffff' }));
  return `${serialize(svg)}\n`;
}

/** The text of an SVG file that stands alone, legend included. It can also go into a page as it is. */
export const lineChart = (spec: LineChartSpec): string => draw(lineChartOptions(spec));

export const scatterChart = (spec: ScatterChartSpec): string => draw(scatterChartOptions(spec));
