import { graphlib, layout } from '@dagrejs/dagre';
import type { BlockView } from '../protocol.js';
import type { Size } from './format.js';

export interface Edge {
  readonly from: string;
  readonly to: string;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Layout extends Size {
  readonly box: Size;
  /** Each block's centre. */
  readonly centres: ReadonlyMap<string, Point>;
  readonly edges: readonly (Edge & { readonly path: string; readonly handle: Point })[];
}

type Blocks = readonly Pick<BlockView, 'name' | 'inputs'>[];

const [wideBox, lowBox, narrowBox] = [
  { width: 136, height: 44 },
  { width: 136, height: 26 },
  { width: 108, height: 44 },
];
const rankGap = 46;
/** Room between the rows of a folded graph, and at its sides, for the wire that turns back. */
const turn = 16;

const linksOf = (blocks: Blocks): Edge[] =>
  blocks.flatMap(({ name, inputs }) => inputs.map((from) => ({ from, to: name })));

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

/** One unfolded drawing, moved by `offset`: narrow boxes from the top down, and others from left to right. */
function arrange(blocks: Blocks, box: Size, offset: Point = { x: 0, y: 0 }): Layout {
  const across = box !== narrowBox;
  const spacing = {
    nodesep: box === lowBox ? 5 : 7,
    edgesep: 14,
    ranksep: across ? rankGap : 34,
    marginx: 8,
    marginy: 6,
  };
  const graph = new graphlib.Graph().setGraph({ rankdir: across ? 'LR' : 'TB', ...spacing });
  // Blocks go by number, since the layout keeps them in plain objects, where `constructor` is taken.
  const ids = new Map(blocks.map(({ name }, i) => [name, `n${i}`]));
  const links = linksOf(blocks).filter(({ from }) => ids.has(from));
  for (const id of ids.values()) graph.setNode(id, { ...box });
  for (const { from, to } of links) graph.setEdge(ids.get(from)!, ids.get(to)!, {});
  layout(graph);
  const { width, height } = graph.graph();

  // Dagre is indifferent to a mirror image; of the two, this takes the one that reads in the file's order.
  const [along, side, extent] = across ? (['x', 'y', height] as const) : (['y', 'x', width] as const);
  const places: Point[] = [...ids.values()].map((id) => graph.node(id));
  const agreement = places
    .flatMap((a, i) => places.slice(i + 1).map((b) => (a[along] === b[along] ? Math.sign(b[side] - a[side]) : 0)))
    .reduce((sum, sign) => sum + sign, 0);
  /** `ahead` is in halves of a box, along the flow. */
  const final = (point: Point, ahead = 0): Point => {
    const moved = { x: point.x, y: point.y };
    moved[along] += (ahead * (across ? box.width : box.height)) / 2;
    if (agreement < 0) moved[side] = extent - moved[side];
    return { x: moved.x + offset.x, y: moved.y + offset.y };
  };

  const edges = links.map((link) => {
    const [from, to] = [ids.get(link.from)!, ids.get(link.to)!];
    // Dagre's points alternate: the gap between two ranks, then a rank that the edge passes.
    const passed = (graph.edge(from, to).points as Point[]).slice(1, -1).filter((_, i) => i % 2 === 1);
    const bends = passed.flatMap((point) => [final(point, -1), final(point, 1)]);
    const points = [final(graph.node(from), 1), ...bends, final(graph.node(to), -1)];
    const [a, b] = points.slice(points.length / 2 - 1);
    // Branches part only near their ends, so there the handles have room. The shares are those of a point on the curve.
    const isBranch = across && links.filter((other) => other.from === link.from).length > 2;
    const [shareX, shareY] = isBranch ? [0.62, 0.75] : [0.5, 0.5];
    const handle = { x: a.x + shareX * (b.x - a.x), y: a.y + shareY * (b.y - a.y) };
    return { ...link, path: curve(points, across), handle };
  });
  return { width, height, box, edges, centres: new Map(blocks.map(({ name }, i) => [name, final(places[i])])) };
}

/** Splits blocks that are wider than `room` into rows of like length, where a single edge leads on. */
function rowsOf(blocks: Blocks, room: number): Blocks[] {
  const { width, centres } = arrange(blocks, wideBox);
  if (width <= room) return [blocks];
  const xOf = (name: string) => centres.get(name)?.x ?? -Infinity;
  const inner = linksOf(blocks).filter(({ from }) => centres.has(from));
  const wanted = width / Math.ceil(width / room) - wideBox.width / 2;
  const [cut] = inner
    .filter(({ from, to }) => xOf(to) - xOf(from) < 1.5 * (wideBox.width + rankGap))
    .map(({ from }) => xOf(from))
    .filter((x) => inner.filter(({ from, to }) => xOf(from) <= x && xOf(to) > x).length === 1)
    .toSorted((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
  if (cut === undefined || Math.abs(cut - wanted) > room / 3) return [blocks];
  const rest = blocks.filter(({ name }) => xOf(name) > cut);
  return [blocks.filter((block) => !rest.includes(block)), ...rowsOf(rest, room)];
}

/** Given `room`, from left to right, folded into rows that fit it. Otherwise from the top down. */
export function layOut(blocks: Blocks, room?: number, low = false): Layout {
  const box = room === undefined ? narrowBox : low ? lowBox : wideBox;
  const rows = room === undefined ? [blocks] : rowsOf(blocks, room);
  if (rows.length === 1) return arrange(blocks, box);
  const centres = new Map<string, Point>();
  const edges: Layout['edges'][number][] = [];
  let [width, top] = [0, 0];
  for (const row of rows) {
    const drawn = arrange(row, box, { x: turn, y: top });
    const link = linksOf(row).find(({ from }) => centres.has(from));
    if (link) {
      const [from, to] = [centres.get(link.from)!, drawn.centres.get(link.to)!];
      const [start, end, lane] = [from.x + wideBox.width / 2, to.x - wideBox.width / 2, top - turn / 2];
      const down = `M${start},${from.y}h6q8,0 8,8V${lane - 8}q0,8 -8,8`;
      const path = `${down}H${end - 10}q-8,0 -8,8V${to.y - 8}q0,8 8,8H${end}`;
      edges.push({ ...link, path, handle: { x: (start + end) / 2, y: lane } });
    }
    for (const [name, centre] of drawn.centres) centres.set(name, centre);
    edges.push(...drawn.edges);
    width = Math.max(width, drawn.width + 2 * turn);
    top += drawn.height + turn;
  }
  return { width, height: top - turn, box, centres, edges };
}
