import { resolve } from 'node:path';
import { at, InputError } from '../base/errors.js';
import { inject, override, parseInjection, typedValue } from '../graph/edit.js';
import { splitKey, type Flowgraph } from '../graph/flowgraph.js';
import { loadFlowgraph } from '../graph/node/load.js';
import { registryFor } from '../graph/node/prepare.js';
import type { Registry } from '../graph/registry.js';
import type { FlowgraphFlags } from './flowgraph-flags.js';

/** Paths on the command line start from the working directory, not from the flowgraph's folder. */
function located(registry: Registry, type: string | undefined, param: string, value: unknown): unknown {
  const declared = registry.find(type ?? '')?.params[param];
  const isPath =
    declared?.kind === 'path' || (declared?.orFile && typeof value === 'string' && Number.isNaN(Number(value)));
  if (!isPath || value === null) return value;
  const locate = (path: unknown) => (path === '-' || typeof path === 'object' ? path : resolve(String(path)));
  return Array.isArray(value) ? value.map(locate) : locate(value);
}

/** The flowgraph as the flags change it. Injections come first, so `--set` can name an injected block. */
export async function openFlowgraph(
  file: string,
  flags: FlowgraphFlags,
): Promise<{ flowgraph: Flowgraph; registry: Registry }> {
  let flowgraph = await loadFlowgraph(file);
  const registry = await registryFor(flowgraph);
  const injections = (flags.inject ?? []).map(parseInjection).map(({ after, type: typed, params = {} }) => {
    const { type, kind } = at({ file: '--inject' }, () => registry.get(typed));
    if (kind !== 'operator' && kind !== 'sink')
      throw new InputError(`\`${type}\` is a ${kind}, so it cannot stand on an edge`, { file: '--inject' });
    const values = Object.entries(params).map(([key, value]) => [key, located(registry, type, key, value)]);
    return { after, type, tap: kind === 'sink', params: Object.fromEntries(values) };
  });
  flowgraph = inject(flowgraph, ...injections);
  for (const setting of flags.set ?? []) {
    const source = `--set ${setting}`;
    const equals = setting.indexOf('=', setting.indexOf('.') < setting.lastIndexOf('=') ? setting.indexOf('.') : 0);
    if (equals < 1) throw new InputError('write it as `block.param=value`', { file: source });
    const key = setting.slice(0, equals).trim();
    const [block, param] = splitKey(key);
    const value = at({ file: source }, () => typedValue(setting.slice(equals + 1).trim()));
    const { type } = flowgraph.blocks[block] ?? flowgraph.blocks[block.replace(/^sweep\./, '')] ?? {};
    flowgraph = override(flowgraph, registry, key, located(registry, type, param, value), source);
  }
  if (flags.seed !== undefined) flowgraph = override(flowgraph, registry, 'seed', flags.seed, '--seed');
  return { flowgraph, registry };
}
