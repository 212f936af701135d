// The changes that a request may make to a flowgraph. None sets a path or an address, or loads code.
import type { Definition } from '../../contract/definition.js';
import { InputError, quote, suggest } from '../../base/errors.js';
import { declarationOf, readParam, type ParamValue } from '../../contract/params.js';
import { axesOf } from '../../graph/axes.js';
import { inject, override } from '../../graph/edit.js';
import type { Flowgraph } from '../../graph/flowgraph.js';
import type { Plan } from '../../graph/plan.js';
import type { Registry } from '../../graph/registry.js';
import { isMapping, readStructure } from '../../graph/structure.js';
import { chainOf, nodesOf, type GraphNode } from '../../graph/topology.js';
import { isSteerable } from '../protocol.js';

export interface Edit {
  readonly flowgraph: Flowgraph;
  /** The block that it changes, adds or removes. */
  readonly block: string;
  /** For the mark on the time plots. */
  readonly label: string;
  /** Edits that follow closely and share this leave one mark, as a dragged slider should. */
  readonly subject?: string;
}

/** The flowgraph with each swept parameter at the middle one of its values, and the keys that were swept. */
export function atMidRange(stated: Flowgraph, registry: Registry): { flowgraph: Flowgraph; swept: string[] } {
  let flowgraph: Flowgraph = readStructure(stated);
  const axes = axesOf(flowgraph, nodesOf(flowgraph, registry));
  for (const { key, block, param, values } of axes) {
    const ordered = values.toSorted((a, b) => (typeof a === 'number' && typeof b === 'number' ? a - b : 0));
    const { [key]: _fixed, ...sweep } = flowgraph.sweep ?? {};
    const entry = { ...flowgraph.blocks[block], [param]: ordered[Math.floor(values.length / 2)] };
    flowgraph = { ...flowgraph, sweep, blocks: { ...flowgraph.blocks, [block]: entry } };
  }
  return { flowgraph, swept: axes.map(({ key }) => key) };
}

function nodeNamed({ nodes }: Plan, name: string): GraphNode {
  const node = nodes.find((other) => other.name === name);
  if (node) return node;
  const names = nodes.map((other) => other.name);
  throw new InputError(`there is no block named \`${name}\`; ${suggest(name, names)}`);
}

/** Null stands for no value: the default, if there is one. */
function readValues(definition: Definition, given: unknown): [string, ParamValue | null][] {
  if (!isMapping(given)) {
    throw new InputError(`parameters must be a JSON object like {"snrDb": 10}, not ${quote(given)}`);
  }
  return Object.entries(given).map(([name, value]) => {
    if (name === 'type') throw new InputError("a block's `type` cannot change while it runs; edit the flowgraph");
    const declared = declarationOf(definition.params, name);
    if (!isSteerable(declared)) {
      throw new InputError(`the monitor sets no paths, addresses or text; change \`${name}\` in the flowgraph`);
    }
    return [name, value === null ? null : readParam(declared, value, name)];
  });
}

export function withParams(plan: Plan, registry: Registry, block: string, given: unknown): Edit {
  const values = readValues(nodeNamed(plan, block).definition, given);
  let flowgraph: Flowgraph = plan.flowgraph;
  for (const [name, value] of values) flowgraph = override(flowgraph, registry, `${block}.${name}`, value);
  const labels = values.map(([name, value]) =>
    name === 'enabled' ? `${block} ${value === false ? 'off' : 'on'}` : `${name} ${value ?? 'unset'}`,
  );
  return { flowgraph, block, label: labels.join(', '), subject: JSON.stringify([block, values.map(([name]) => name)]) };
}

/** Even with no value given, a block that has a path or an address might use its default. */
export const canInject = ({ kind, params }: Definition): boolean =>
  kind === 'operator' && Object.values(params).every((declared) => declared.kind !== 'path' && !declared.address);

const injectionKeys = ['after', 'before', 'type', 'name', 'params'];

export function withInjection(plan: Plan, registry: Registry, request: unknown): Edit {
  const refuse = (reason: string) =>
    new InputError(`${reason}; an injection is like {"after": "noise", "type": "quantizer", "params": {"bits": 3}}`);
  if (!isMapping(request)) throw refuse(`${quote(request)} is no JSON object`);
  const stranger = Object.keys(request).find((key) => !injectionKeys.includes(key));
  if (stranger !== undefined) throw refuse(`unknown key \`${stranger}\``);
  const text = (key: string) => {
    if (typeof request[key] === 'string') return request[key];
    throw refuse(`\`${key}\` must be text, not ${quote(request[key])}`);
  };
  const [before, name] = ['before', 'name'].map((key) => (request[key] === undefined ? undefined : text(key)));
  const definition = registry.get(text('type'));
  if (!canInject(definition)) {
    throw new InputError(`\`${definition.type}\` cannot be injected: only an operator with no path or address can`);
  }
  const params = Object.fromEntries(readValues(definition, request.params ?? {}).filter(([, value]) => value !== null));
  const flowgraph = inject(plan.flowgraph, { after: text('after'), before, name, type: definition.type, params });
  const block = Object.keys(flowgraph.blocks).find((key) => !Object.hasOwn(plan.flowgraph.blocks, key))!;
  return { flowgraph, block, label: `+ ${block}` };
}

/** Joins what fed the block to all that it fed. */
export function withoutBlock(plan: Plan, block: string): Edit {
  const { definition, inputs } = nodeNamed(plan, block);
  if (definition.kind !== 'operator') {
    throw new InputError(`\`${block}\` is a ${definition.kind}; only a block on an edge can be removed`);
  }
  const connect = plan.flowgraph.connect
    .map((entry) => chainOf(entry).flatMap((link, i) => (link !== block ? link : i === 0 ? inputs : [])))
    .filter((chain) => chain.length > 1)
    .map((chain) => chain.join(' -> '));
  const { [block]: _removed, ...blocks } = plan.flowgraph.blocks;
  return { flowgraph: { ...plan.flowgraph, blocks, connect }, block, label: `− ${block}` };
}
