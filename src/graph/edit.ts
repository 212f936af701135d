// Changes to a flowgraph that leave its file alone. Each returns a new flowgraph.
import { at, InputError, quote, suggest } from '../base/errors.js';
import { declarationOf } from '../contract/params.js';
import { looksSwept } from './links.js';
import { splitKey, withPlace, type BlockEntry, type Flowgraph, type SweepValues } from './flowgraph.js';
import { parseYaml } from './parse.js';
import type { Registry } from './registry.js';
import { readStructure } from './structure.js';
import { chainOf } from './topology.js';

export interface Injection {
  /** The new block takes this block's output. */
  readonly after: string;
  /** It feeds only this block; by default, all that `after` fed. */
  readonly before?: string;
  /** It only listens to `after`, as a sink does, and leaves the edges alone. */
  readonly tap?: boolean;
  readonly type: string;
  /** By default its type, numbered if that name is taken. */
  readonly name?: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

/** A value from the command line. Only lists and ranges are YAML, so a path stays as it was typed. */
export function typedValue(text: string): unknown {
  if (/^(".*"|'.*')$/.test(text)) return text.slice(1, -1);
  if (/^(\[.*\]|\{.*\}|true|false|null|)$/.test(text)) return parseYaml(text).value;
  return String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Reads `AFTER: TYPE key=value …`. */
export function parseInjection(text: string): Injection {
  const colon = text.indexOf(':');
  const [type, ...pairs] =
    text
      .slice(colon + 1)
      .replace(/\s*=\s*/g, '=')
      .match(/(?:\[[^\]]*\]|\{[^}]*\}|"[^"]*"|'[^']*'|\S)+/g) ?? [];
  if (colon < 1 || !type || type.includes('=') || pairs.some((pair) => pair.indexOf('=') < 1)) {
    throw new InputError(
      `an injection is \`AFTER: TYPE key=value …\`, like "noise: quantizer bits=3", not ${quote(text)}`,
    );
  }
  const entries = pairs.map(
    (pair) => [pair.split('=')[0], typedValue(pair.slice(pair.indexOf('=') + 1).replace(/,$/, ''))] as const,
  );
  const twice = entries.find(([key], i) => entries.findIndex(([other]) => other === key) < i);
  if (entries.some(([key]) => key === 'type')) throw new InputError(`the injection ${quote(text)} gives two types`);
  if (twice) throw new InputError(`the injection ${quote(text)} gives \`${twice[0]}\` twice`);
  return { after: text.slice(0, colon).trim(), type, params: Object.fromEntries(entries) };
}

export function blockNamed(flowgraph: Flowgraph, name: string): BlockEntry {
  if (Object.hasOwn(flowgraph.blocks, name)) return flowgraph.blocks[name];
  throw new InputError(`there is no block named \`${name}\`; ${suggest(name, Object.keys(flowgraph.blocks))}`);
}

function injectOne(
  flowgraph: Flowgraph,
  { after, before, tap, type, name: wanted, params }: Injection,
): [Flowgraph, string] {
  blockNamed(flowgraph, after);
  const stem = type.toLowerCase();
  let name = wanted ?? stem;
  for (let n = 2; !wanted && Object.hasOwn(flowgraph.blocks, name); n++) name = `${stem}-${n}`;
  if (Object.hasOwn(flowgraph.blocks, name)) throw new InputError(`there is a block named \`${name}\` already`);
  const chains = flowgraph.connect.map(chainOf);
  const cuts = (chain: string[], i: number) =>
    chain[i] === after && i + 1 < chain.length && (before ?? chain[i + 1]) === chain[i + 1];
  if (!chains.some((chain) => chain.some((_, i) => cuts(chain, i)))) {
    throw new InputError(
      `no edge leads from \`${after}\`${before ? ` to \`${before}\`` : ''}, so there is nowhere to inject`,
    );
  }
  const connect = tap
    ? [...flowgraph.connect, `${after} -> ${name}`]
    : chains.map((chain) => chain.flatMap((link, i) => (cuts(chain, i) ? [link, name] : link)).join(' -> '));
  const entries = Object.entries(flowgraph.blocks).flatMap((entry) =>
    entry[0] === after ? [entry, [name, { type, ...params }]] : [entry],
  );
  const changed = { ...flowgraph, blocks: Object.fromEntries(entries), connect };
  return [withPlace(changed, ['blocks', name], { file: `injection after \`${after}\`` }), name];
}

/**
 * Inserts blocks, each on every edge that leaves a block: `inject(flowgraph, 'noise: quantizer bits=3')`.
 * Several after the same block follow it in the order given.
 */
export function inject(flowgraph: Flowgraph, ...injections: readonly (string | Injection)[]): Flowgraph {
  let result: Flowgraph = readStructure(flowgraph);
  const tails = new Map<string, string>();
  const taps: Injection[] = [];
  const insert = (injection: Injection) => {
    const [changed, name] = at({ file: 'injection' }, () => injectOne(result, injection));
    result = changed;
    return name;
  };
  for (const stated of injections) {
    const injection = typeof stated === 'string' ? parseInjection(stated) : stated;
    const placed = { ...injection, after: tails.get(injection.after) ?? injection.after };
    if (injection.tap) taps.push(placed);
    else if (injection.before) insert(placed);
    else tails.set(injection.after, insert(placed));
  }
  // Taps go last, so that no later injection lands on a tap's own edge.
  taps.forEach(insert);
  return result;
}

const without = <T>(record: Readonly<Record<string, T>> | undefined, key: string) =>
  Object.fromEntries(Object.entries(record ?? {}).filter(([name]) => name !== key));

/**
 * Sets `block.param`, `stop.RULE` or `seed`; null removes the value. One value replaces a sweep. A range, or a list for
 * a parameter that takes none, makes one, as anything does under `sweep.block.param`. `source` names it in messages.
 */
export function override(
  flowgraph: Flowgraph,
  registry: Registry,
  key: string,
  value: unknown,
  source = key,
): Flowgraph {
  const place = { file: source };
  const given = (name: string) => (value === null ? {} : { [name]: value });
  return at(place, () => {
    if (key === 'seed' || key === 'name') return withPlace({ ...flowgraph, [key]: value }, [key], place);
    const forced = key.startsWith('sweep.') && !Object.hasOwn(flowgraph.blocks, splitKey(key)[0]);
    const target = forced ? key.slice('sweep.'.length) : key;
    const [name, param] = splitKey(target);
    if (!name) throw new InputError('write it as `block.param=value`, or `stop.frames=1000`');
    if (name === 'stop' && !Object.hasOwn(flowgraph.blocks, name)) {
      return withPlace(
        { ...flowgraph, stop: { ...without({ ...flowgraph.stop }, param), ...given(param) } },
        ['stop', param],
        place,
      );
    }
    const block = blockNamed(flowgraph, name);
    if (param === 'type' && typeof value !== 'string') throw new InputError(`${quote(value)} is not a block type`);
    const kind = param === 'type' ? 'text' : declarationOf(registry.get(block.type).params, param).kind;
    if (value !== null && (forced || looksSwept(kind, value))) {
      return withPlace(
        { ...flowgraph, sweep: { ...flowgraph.sweep, [target]: value as SweepValues } },
        ['sweep', target],
        place,
      );
    }
    const entry = (value === null ? without(block, param) : { ...block, ...given(param) }) as BlockEntry;
    const changed = {
      ...flowgraph,
      blocks: { ...flowgraph.blocks, [name]: entry },
      sweep: without(flowgraph.sweep, target),
    };
    return withPlace(changed, ['blocks', name, param], place);
  });
}
