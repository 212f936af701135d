import { graphlib, layout } from '@dagrejs/dagre';
import { markup } from './markup.js';
import { fontFamily, fontSize, shorten, textWidth } from './plots/drawing.js';

export interface GraphNode {
  readonly name: string;
  /** Smaller lines under the name. */
  readonly details: readonly string[];
}

const lineHeight = 16;
const maxTextWidth = 210;
const detailSize = 12;

function arrow(points: readonly { x: number; y: number }[]) {
  const at = ({ x, y }: (typeof points)[number]) => `${x.toFixed(1)},${y.toFixed(1)}`;
  const [before, tip] = points.slice(-2);
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  return markup`<path d="M${points.map(at).join('L')}" fill="none" stroke="#444444" stroke-linejoin="round"/>
<path d="M0,0L-8,-3.5V3.5Z" fill="#444444" transform="translate(${at(tip)}) rotate(${degrees.toFixed(1)})"/>\n`;
}

/** A standalone SVG drawing of a flowgraph: from left to right if that fits a page, or else from the top down. */
export function graphFigure(nodes: readonly GraphNode[], edges: readonly (readonly [string, string])[]): string {
  const boxes = nodes.map(({ name, details }) => [name, ...details].map((line) => shorten(line, maxTextWidth)));
  // Nodes go by number, since the layout keeps them in plain objects, where `constructor` is taken.
  const ids = new Map(nodes.map(({ name }, i) => [name, `n${i}`]));
  const arrange = (rankdir: 'LR' | 'TB') => {
    const graph = new graphlib.Graph().setGraph({ rankdir, nodesep: 16, ranksep: 36, marginx: 4, marginy: 4 });
    boxes.forEach((lines, i) =>
      graph.setNode(`n${i}`, { width: Math.max(...lines.map(textWidth)) + 18, height: lines.length * lineHeight + 12 }),
    );
    for (const [from, to] of edges) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
    layout(graph);
    return graph;
  };
  const across = arrange('LR');
  const graph = across.graph().width <= 1400 ? across : arrange('TB');

  const drawnBoxes = boxes.map(([name, ...details], i) => {
    const { x, y, width, height } = graph.node(`n${i}`);
    return markup`<g transform="translate(${x.toFixed(1)},${(y - height / 2).toFixed(1)})">
<rect x="${(-width / 2).toFixed(1)}" width="${width.toFixed(1)}" height="${height}" rx="4" fill="#f1f6fa" stroke="#0072b2"/>
<text y="18" font-weight="bold">${name}</text>
${details.map((line, row) => markup`<text y="${18 + (row + 1) * lineHeight}" font-size="${detailSize}">${line}</text>`)}
</g>\n`;
  });
  const [width, height] = [graph.graph().width, graph.graph().height].map(Math.ceil);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="The flowgraph" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${fontFamily}" font-size="${fontSize}" text-anchor="middle">
<rect width="100%" height="100%" fill="#ffffff"/>
${graph.edges().map((edge: object) => arrow(graph.edge(edge).points))}${drawnBoxes}</svg>\n`.text;
}
