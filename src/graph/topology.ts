import type { Definition } from '../contract/definition.js';
import { at, InputError, quote, suggest } from '../base/errors.js';
import { placeOf, type Flowgraph } from './flowgraph.js';
import type { Registry } from './registry.js';

export interface GraphNode {
  readonly name: string;
  readonly definition: Definition;
  /** The blocks that feed it, in the order of `connect`. */
  readonly inputs: readonly string[];
}

export interface Edge {
  readonly from: string;
  readonly to: string;
  /** The index of its entry in `connect`. */
  readonly entry: number;
}

export const chainOf = (entry: string): string[] => entry.split(/-?->|[–—]>|→/).map((name) => name.trim());

const noSuchBlock = (name: string, known: readonly string[]) =>
  `there is no block named \`${name}\`; ${suggest(name, known)}`;

export function nodeNamed(nodes: readonly GraphNode[], name: string): GraphNode {
  const found = nodes.find((node) => node.name === name);
  if (found) return found;
  throw new InputError(
    noSuchBlock(
      name,
      nodes.map((node) => node.name),
    ),
  );
}

/** Each edge once, though several chains may share it. */
export function edgesOf(flowgraph: Flowgraph): Edge[] {
  const edges = new Map<string, Edge>();
  flowgraph.connect.forEach((text, entry) => {
    const chain = chainOf(text);
    const refuse = (reason: string) => new InputError(reason, placeOf(flowgraph, 'connect', entry));
    if (chain.length < 2 || chain.includes(''))
      throw refuse(`${quote(text)} must be block names joined by arrows: \`a -> b\``);
    const stranger = chain.find((name) => !Object.hasOwn(flowgraph.blocks, name));
    if (stranger) throw refuse(noSuchBlock(stranger, Object.keys(flowgraph.blocks)));
    for (let i = 1; i < chain.length; i++) {
      const key = `${chain[i - 1]}->${chain[i]}`;
      if (!edges.has(key)) edges.set(key, { from: chain[i - 1], to: chain[i], entry });
    }
  });
  return [...edges.values()];
}

/** The blocks, each after all that feed it. Refuses a graph that cannot run. */
export function nodesOf(flowgraph: Flowgraph, registry: Registry, { loneSources = false } = {}): GraphNode[] {
  const definitions = new Map(
    Object.entries(flowgraph.blocks).map(([name, { type }]) => [
      name,
      at(placeOf(flowgraph, 'blocks', name, 'type'), () => registry.get(type)),
    ]),
  );
  const edges = edgesOf(flowgraph);
  const refuseEdge = (edge: Edge, reason: string) => new InputError(reason, placeOf(flowgraph, 'connect', edge.entry));
  const edgesInto = new Map([...definitions.keys()].map((name) => [name, [] as Edge[]]));
  for (const edge of edges) edgesInto.get(edge.to)!.push(edge);
  const nodes = new Map<string, GraphNode>();

  const visit = (name: string, downstream: readonly Edge[]): void => {
    if (nodes.has(name)) return;
    const closing = downstream.findIndex((edge) => edge.to === name);
    if (closing >= 0) {
      const cycle = downstream.slice(0, closing + 1);
      const writtenLast = cycle.reduce((last, edge) => (edge.entry >= last.entry ? edge : last));
      const names = [name, ...cycle.map((edge) => edge.to)].join(' -> ');
      throw refuseEdge(writtenLast, `the connections form a cycle, ${names}; frames flow one way only`);
    }
    const incoming = edgesInto.get(name)!;
    for (const edge of incoming) if (!nodes.has(edge.from)) visit(edge.from, [edge, ...downstream]);
    nodes.set(name, { name, definition: definitions.get(name)!, inputs: incoming.map((edge) => edge.from) });
  };
  for (const name of definitions.keys()) visit(name, []);

  for (const edge of edges) {
    const { from, to } = edge;
    if (definitions.get(to)!.kind === 'source') throw refuseEdge(edge, `\`${to}\` is a source, so nothing can feed it`);
    if (definitions.get(from)!.kind === 'sink')
      throw refuseEdge(edge, `\`${from}\` is a sink, so it cannot feed \`${to}\``);
  }
  const feeders = new Set(edges.map((edge) => edge.from));
  for (const { name, definition, inputs } of nodes.values()) {
    const refuse = (reason: string) =>
      new InputError(`block \`${name}\` ${reason}`, placeOf(flowgraph, 'blocks', name));
    const { kind, type } = definition;
    const isLone = !feeders.has(name) && inputs.length === 0;
    if (isLone && !(loneSources && kind === 'source'))
      throw refuse('is not connected; add it to `connect`, or remove it');
    if (kind !== 'source' && inputs.length === 0) throw refuse('is not connected to a source: nothing feeds it');
    if (kind === 'merge' && inputs.length < 2) throw refuse('joins branches, so two or more blocks must feed it');
    if (kind === 'operator' && inputs.length > 1) {
      const reason = `both \`${inputs[0]}\` and \`${inputs[1]}\` feed \`${name}\`, which takes one input`;
      const remedy = `give each branch its own ${type} block, or add them with a \`sum\``;
      throw refuseEdge(edgesInto.get(name)![1], `${reason}; ${remedy}`);
    }
  }
  return [...nodes.values()];
}

/** A branch that ends in no sink gives no result. The monitor can probe one, so only a run refuses it. */
export function checkSinks(flowgraph: Flowgraph, nodes: readonly GraphNode[]): void {
  const feeders = new Set(nodes.flatMap((node) => node.inputs));
  const loose = nodes.find(({ name, definition }) => definition.kind !== 'sink' && !feeders.has(name));
  if (!loose) return;
  const reason = `the output of block \`${loose.name}\` is not connected; lead it to a sink, such as \`errors\``;
  throw new InputError(reason, placeOf(flowgraph, 'blocks', loose.name));
}
