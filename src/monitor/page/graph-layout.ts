import { graphlib, layout } from '@dagrejs/dagre';
import type { BlockView } from '../protocol.js';

export interface Edge {
  readonly from: string;
  readonly to: string;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** Each block's centre, in the order given. */
  readonly centres: readonly Point[];
  readonly edges: readonly (Edge & { readonly path: string; readonly handle: Point })[];
}

export const box = { width: 136, height: 44 };

/** A smooth path that leaves and reaches each point along the direction of flow. */
function curve([first, ...rest]: readonly Point[], across: boolean): string {
  const pieces = rest.map(({ x, y }, i) => {
    const from = rest[i - 1] ?? first;
    const [middleX, middleY] = [(from.x + x) / 2, (from.y + y) / 2];
    return across
      ? `C${middleX},${from.y} ${middleX},${y} ${x},${y}`
      : `C${from.x},${middleY} ${x},${middleY} ${x},${y}`;
  });
  return `M${first.x},${first.y}${pieces.join('')}`;
}

/** From left to right if `across`, or else from the top down. */
export function layOut(blocks: readonly BlockView[], across: boolean): Layout {
  const graph = new graphlib.Graph().setGraph({
    rankdir: across ? 'LR' : 'TB',
    nodesep: 7,
    edgesep: 14,
    ranksep: across ? 46 : 34,
    marginx: 6,
    marginy: 6,
  });
  // Blocks go by number, since the layout keeps them in plain objects, where `constructor` is taken.
  const ids = new Map(blocks.map(({ name }, i) => [name, `n${i}`]));
  const links = blocks.flatMap(({ name, inputs }) => inputs.map((from) => ({ from, to: name })));
  for (const id of ids.values()) graph.setNode(id, { ...box });
  for (const { from, to } of links) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  layout(graph);

  const shifted = ({ x, y }: Point, by: number): Point =>
    across ? { x: x + (by * box.width) / 2, y } : { x, y: y + (by * box.height) / 2 };
  const edges = links.map((link) => {
    const [from, to] = [ids.get(link.from)!, ids.get(link.to)!];
    // Dagre's points alternate: the gap between two ranks, then a rank that the edge passes.
    const passed = (graph.edge(from, to).points as Point[]).slice(1, -1).filter((_, i) => i % 2 === 1);
    const points = [
      shifted(graph.node(from), 1),
      ...passed.flatMap((point) => [shifted(point, -1), shifted(point, 1)]),
      shifted(graph.node(to), -1),
    ];
    const [a, b] = points.slice(points.length / 2 - 1);
    return { ...link, path: curve(points, across), handle: { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 } };
  });
  const { width, height } = graph.graph();
  return { width, height, centres: blocks.map(({ name }) => graph.node(ids.get(name)!)), edges };
}
