// What a flowgraph may leave unsaid about a block's parameters.
import { placeOf, splitKey, type BlockEntry } from './flowgraph.js';
import type { Registry } from './registry.js';
import type { FullFlowgraph } from './structure.js';

const isFileName = (value: unknown) => typeof value === 'string' && Number.isNaN(Number(value.replace('−', '-')));

/** Gives each block that was injected bare its levels, and moves a file that stands for a list to its own parameter. */
export function expanded(flowgraph: FullFlowgraph, registry: Registry): FullFlowgraph {
  const swept = new Set(Object.keys(flowgraph.sweep).map((key) => splitKey(key)[0]));
  const blocks = Object.entries(flowgraph.blocks).map(([name, { type, ...written }]): [string, BlockEntry] => {
    const declared = registry.find(type)?.params ?? {};
    const isBare = Object.keys(written).length === 0 && !swept.has(name);
    const values =
      isBare && placeOf(flowgraph, 'blocks', name).file?.startsWith('injection after')
        ? Object.entries(declared).flatMap(([key, { injected }]) => (injected === undefined ? [] : [[key, injected]]))
        : Object.entries(written).map(([key, value]) => [(isFileName(value) && declared[key]?.orFile) || key, value]);
    return [name, { type, ...Object.fromEntries(values) }];
  });
  return { ...flowgraph, blocks: Object.fromEntries(blocks) };
}
