// A flowgraph while it is being edited: it may be empty, or have blocks that nothing feeds yet.
import { at } from '../../base/errors.js';
import { declarationOf, readParam } from '../../contract/params.js';
import { axesOf } from '../../graph/axes.js';
import { placeOf, splitKey, withOrigin, type Flowgraph } from '../../graph/flowgraph.js';
import { isLink } from '../../graph/links.js';
import { parseUnchecked } from '../../graph/parse.js';
import type { Registry } from '../../graph/registry.js';
import { readStructure, type FullFlowgraph } from '../../graph/structure.js';
import { edgesOf, nodesOf } from '../../graph/topology.js';

export type Draft = FullFlowgraph;

/** Throws unless the text can be drawn: its types are known, and its edges join blocks that exist. */
export function readDraft(text: string, registry: Registry, folder?: string): Draft {
  const draft = withOrigin(readStructure(parseUnchecked(text), { mayBeEmpty: true }), { folder });
  for (const [name, { type }] of Object.entries(draft.blocks)) {
    at(placeOf(draft, 'blocks', name, 'type'), () => registry.get(type));
  }
  edgesOf(draft);
  return draft;
}

/** The blocks that frames reach. */
export function fedBlocks(draft: Draft, registry: Registry): Set<string> {
  const edges = edgesOf(draft);
  const isSource = (name: string) => registry.get(draft.blocks[name].type).kind === 'source';
  const fed = new Set(Object.keys(draft.blocks).filter(isSource));
  for (const name of fed) for (const { from, to } of edges) if (from === name) fed.add(to);
  return fed;
}

/** The flowgraph with each swept parameter that `wanted` picks at the middle one of its values. The sweep stays. */
export function atMidRange<F extends Flowgraph>(stated: F, registry: Registry, wanted = (_value: unknown) => true): F {
  const blocks = { ...stated.blocks };
  for (const { block, param, values } of axesOf(stated, nodesOf(stated, registry, { loneSources: true }))) {
    const ordered = values.toSorted((a, b) => (typeof a === 'number' && typeof b === 'number' ? a - b : 0));
    if (wanted(blocks[block][param])) blocks[block] = { ...blocks[block], [param]: ordered[values.length >> 1] };
  }
  return { ...stated, blocks };
}

export const withoutSweep = <F extends Flowgraph>(flowgraph: F): F => ({ ...flowgraph, sweep: {}, expect: [] });

/** Planning checks the values of the blocks that run; this checks those of the others. */
function checkValues(draft: Draft, name: string, registry: Registry): void {
  const { type, ...values } = draft.blocks[name];
  for (const [key, value] of Object.entries(values)) {
    at(placeOf(draft, 'blocks', name, key), () => {
      const declared = declarationOf(registry.get(type).params, key);
      if (!isLink(value)) readParam(declared, value, key);
    });
  }
}

/** What the monitor runs of a draft: one point of the blocks that frames reach. Nothing if there is no source. */
export function livePart(draft: Draft, registry: Registry): Flowgraph | undefined {
  const fed = fedBlocks(draft, registry);
  const idle = Object.keys(draft.blocks).filter((name) => !fed.has(name));
  for (const name of idle) checkValues(draft, name, registry);
  if (fed.size === 0) return undefined;
  const edges = edgesOf(draft);
  const isWhole = edges.every(({ from }) => fed.has(from));
  const part = {
    ...draft,
    blocks: Object.fromEntries(Object.entries(draft.blocks).filter(([name]) => fed.has(name))),
    connect: isWhole ? draft.connect : edges.filter(({ from }) => fed.has(from)).map((e) => `${e.from} -> ${e.to}`),
    sweep: Object.fromEntries(Object.entries(draft.sweep).filter(([key]) => !idle.includes(splitKey(key)[0]))),
  };
  return withoutSweep(atMidRange(part, registry, (value) => value === undefined));
}
