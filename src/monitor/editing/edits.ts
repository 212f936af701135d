// The changes that a request may make to a draft. Requests come from outside, so each is checked here.
import { InputError, quote } from '../../base/errors.js';
import type { Definition } from '../../contract/definition.js';
import { declarationOf, readParam, type ParamValue } from '../../contract/params.js';
import { blockNamed, inject } from '../../graph/edit.js';
import type { BlockEntry, Flowgraph, SweepValues } from '../../graph/flowgraph.js';
import type { Registry } from '../../graph/registry.js';
import { isMapping } from '../../graph/structure.js';
import { chainOf, edgesOf } from '../../graph/topology.js';
import { isSteerable, type Place } from '../protocol.js';
import type { Draft } from './draft.js';
import { canAdd, notSteerable, sweepsOf } from './rule.js';

export interface Editing {
  readonly draft: Draft;
  readonly registry: Registry;
  readonly place: Place;
}

export interface Edit {
  readonly flowgraph: Flowgraph;
  /** The block that it changes, adds or removes. */
  readonly block?: string;
  /** For the mark on the time plots. */
  readonly label: string;
  /** Edits that follow closely and share this leave one mark and one step to undo, as a dragged slider should. */
  readonly subject?: string;
}

const without = <T>(record: Readonly<Record<string, T>>, keys: readonly string[]) =>
  Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));

/** Null stands for no value: the default, if there is one. */
function readValues(definition: Definition, given: unknown, place: Place): [string, ParamValue | null][] {
  if (!isMapping(given)) {
    throw new InputError(`parameters must be a JSON object like {"snrDb": 10}, not ${quote(given)}`);
  }
  return Object.entries(given).map(([name, value]) => {
    if (name === 'type') throw new InputError("a block's `type` cannot change while it runs; edit the flowgraph");
    const declared = declarationOf(definition.params, name);
    if (!isSteerable(declared, place)) throw new InputError(notSteerable(name, place));
    return [name, value === null ? null : readParam(declared, value, name)];
  });
}

const withValues = (entry: BlockEntry, values: readonly [string, ParamValue | null][]) =>
  Object.fromEntries(
    Object.entries({ ...entry, ...Object.fromEntries(values) }).filter(([, value]) => value !== null),
  ) as BlockEntry;

export function withParams({ draft, registry, place }: Editing, block: string, given: unknown): Edit {
  const entry = blockNamed(draft, block);
  const values = readValues(registry.get(entry.type), given, place);
  // A swept parameter that has no value would take one from its sweep.
  const unset = values.filter(([, value]) => value === null).map(([name]) => `${block}.${name}`);
  const blocks = { ...draft.blocks, [block]: withValues(entry, values) };
  const labels = values.map(([name, value]) =>
    name === 'enabled' ? `${block} ${value === false ? 'off' : 'on'}` : `${name} ${value ?? 'unset'}`,
  );
  const subject = JSON.stringify([block, values.map(([name]) => name)]);
  return {
    flowgraph: { ...draft, blocks, sweep: without(draft.sweep, unset) },
    block,
    label: labels.join(', '),
    subject,
  };
}

export const canInject = (definition: Definition, place: Place): boolean =>
  definition.kind === 'operator' && canAdd(definition, place);

const injectionKeys = ['after', 'before', 'type', 'name', 'params'];

export function withInjection({ draft, registry, place }: Editing, request: unknown): Edit {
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
  if (!canInject(definition, place)) {
    throw new InputError(`\`${definition.type}\` cannot be injected: only an operator with no path or address can`);
  }
  const { type, ...params } = withValues(
    { type: definition.type },
    readValues(definition, request.params ?? {}, place),
  );
  const flowgraph = inject(draft, { after: text('after'), before, name, type, params });
  const block = Object.keys(flowgraph.blocks).find((key) => !Object.hasOwn(draft.blocks, key))!;
  return { flowgraph, block, label: `+ ${block}` };
}

/** Lengthens a chain that ends in `from`, or else starts one. */
function joined(connect: readonly string[], from: string, to: string): string[] {
  const ending = connect.findLastIndex((entry) => chainOf(entry).at(-1) === from);
  return ending < 0 ? [...connect, `${from} -> ${to}`] : connect.with(ending, `${connect[ending]} -> ${to}`);
}

/** Splits each chain at the edges that `isCut` picks. */
function severed(connect: readonly string[], isCut: (from: string, to: string) => boolean): string[] {
  return connect.flatMap((entry) => {
    const pieces: string[][] = [];
    chainOf(entry).forEach((link, i, chain) =>
      i === 0 || isCut(chain[i - 1], link) ? pieces.push([link]) : pieces.at(-1)!.push(link),
    );
    return pieces.filter((piece) => piece.length > 1).map((piece) => piece.join(' -> '));
  });
}

export interface Addition {
  readonly type: string;
  readonly params?: unknown;
  /** The block that feeds it. */
  readonly after?: string;
  /** The block whose name and edges it takes. */
  readonly replaces?: string;
}

export function withBlock({ draft, registry, place }: Editing, { type, params, after, replaces }: Addition): Edit {
  const definition = registry.get(type);
  const entry = withValues({ type: definition.type }, readValues(definition, params ?? {}, place));
  for (const named of [after, replaces]) if (named !== undefined) blockNamed(draft, named);
  let block = replaces ?? definition.type;
  for (let n = 2; replaces === undefined && Object.hasOwn(draft.blocks, block); n++) block = `${definition.type}-${n}`;
  const flowgraph = {
    ...draft,
    blocks: { ...draft.blocks, [block]: entry },
    connect: after === undefined ? draft.connect : joined(draft.connect, after, block),
    sweep: without(draft.sweep, sweepsOf(draft, block)),
  };
  return { flowgraph, block, label: `+ ${block}` };
}

/** An operator takes one input, so a second one replaces the first. */
export function withEdge({ draft, registry }: Editing, from: string, to: string): Edit {
  const [giver, taker] = [from, to].map((name) => registry.get(blockNamed(draft, name).type).kind);
  if (from === to) throw new InputError('a block cannot feed itself');
  if (giver === 'sink') throw new InputError(`\`${from}\` is a sink, so it cannot feed \`${to}\``);
  if (taker === 'source') throw new InputError(`\`${to}\` is a source, so nothing can feed it`);
  const exists = edgesOf(draft).some((edge) => edge.from === from && edge.to === to);
  const others = severed(draft.connect, (_, next) => next === to && taker === 'operator');
  const connect = exists ? draft.connect : joined(others, from, to);
  return { flowgraph: { ...draft, connect }, block: to, label: `${from} → ${to}` };
}

export function withoutEdge({ draft }: Editing, from: string, to: string): Edit {
  const connect = severed(draft.connect, (a, b) => a === from && b === to);
  return { flowgraph: { ...draft, connect }, block: to, label: `${from} ↛ ${to}` };
}

/** What fed an operator is joined to all that it fed, but for a sink that could not take it. */
export function withoutBlock({ draft, registry }: Editing, block: string): Edit {
  const definition = registry.get(blockNamed(draft, block).type);
  const input = edgesOf(draft).find(({ to }) => to === block)?.from;
  const bridged = (chain: string[]) => chain.flatMap((link, i) => (link !== block ? link : i === 0 ? input! : []));
  const isNeededBy = (name: string) => {
    const taker = registry.get(draft.blocks[name].type);
    const made = definition.kind === 'operator' ? definition.gives.filter((f) => !definition.needs.includes(f)) : [];
    return taker.kind === 'sink' && taker.needs.some((field) => made.includes(field));
  };
  const connect =
    definition.kind === 'operator' && input !== undefined
      ? severed(draft.connect, (from, to) => from === block && isNeededBy(to))
          .map((entry) => bridged(chainOf(entry)))
          .filter((chain) => chain.length > 1)
          .map((chain) => chain.join(' -> '))
      : severed(draft.connect, (from, to) => from === block || to === block);
  const [blocks, sweep] = [without(draft.blocks, [block]), without(draft.sweep, sweepsOf(draft, block))];
  return { flowgraph: { ...draft, blocks, connect, sweep }, block, label: `− ${block}` };
}

/** Sweeps one parameter over these values, in place of whatever was swept. */
export function withAxis({ draft }: Editing, key: string, values: unknown): Edit {
  return { flowgraph: { ...draft, sweep: { [key]: values as SweepValues } }, label: 'sweep' };
}
