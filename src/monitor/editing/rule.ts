// What an edit may not do: load code, or reach a file or an address that the flowgraph did not start with.
import { InputError } from '../../base/errors.js';
import type { Definition } from '../../contract/definition.js';
import type { Param } from '../../contract/params.js';
import { placeOf, splitKey, type Flowgraph } from '../../graph/flowgraph.js';
import type { Registry } from '../../graph/registry.js';
import { isSteerable, type Place } from '../protocol.js';
import type { Draft } from './draft.js';

const reachesOut = ({ kind, address }: Param<unknown>) => kind === 'path' || address === true;

/** Even with no value given, a block that has a path or an address might use one of its own. The built-in ones are known. */
export function canAdd({ params, foreign }: Definition, place: Place): boolean {
  const mayStayUnset = (declared: Param<unknown>) => !foreign && declared.optional && declared.default === undefined;
  return Object.values(params).every(
    (declared) => isSteerable(declared, place) || !reachesOut(declared) || mayStayUnset(declared),
  );
}

export const notSteerable = (name: string, place: Place): string =>
  place === 'tab'
    ? `a browser tab writes no file and opens no connection, so \`${name}\` cannot be set; use \`rxsdr monitor\``
    : `the monitor sets no paths, addresses or text; change \`${name}\` in the flowgraph's file`;

/** `granted` is the flowgraph that the monitor was started with. */
export function checkRule(draft: Draft, granted: Flowgraph, registry: Registry, place: Place): void {
  const refuse = (reason: string, ...path: (string | number)[]) => new InputError(reason, placeOf(draft, ...path));
  const stranger = draft.plugins.findIndex((plugin) => !granted.plugins?.includes(plugin));
  if (stranger >= 0) {
    const reason = `no edit or link loads code, so \`${draft.plugins[stranger]}\` cannot be added to \`plugins\``;
    throw refuse(reason, 'plugins', stranger);
  }
  for (const [name, entry] of Object.entries(draft.blocks)) {
    const definition = registry.get(entry.type);
    const original = Object.hasOwn(granted.blocks, name) ? granted.blocks[name] : undefined;
    const isOriginal = original !== undefined && registry.find(original.type) === definition;
    if (!isOriginal && !canAdd(definition, place)) {
      const reason = place === 'tab' ? 'a browser tab has neither' : 'the monitor sets neither';
      throw refuse(`\`${definition.type}\` needs a path or an address, and ${reason}`, 'blocks', name, 'type');
    }
    for (const [key, declared] of Object.entries(definition.params)) {
      if (isSteerable(declared, place)) continue;
      const stated = JSON.stringify([entry[key], draft.sweep[`${name}.${key}`]]);
      const allowed = isOriginal ? [original[key], granted.sweep?.[`${name}.${key}`]] : [undefined, undefined];
      if (stated !== JSON.stringify(allowed)) throw refuse(notSteerable(key, place), 'blocks', name, key);
    }
  }
}

export const sweepsOf = (draft: Draft, block: string): string[] =>
  Object.keys(draft.sweep).filter((key) => splitKey(key)[0] === block);
