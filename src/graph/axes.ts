import { at, InputError, quote, suggest } from '../core/errors.js';
import { limits } from '../core/limits.js';
import { declarationOf, readNumber, readParam, type ParamValue } from '../core/params.js';
import { placeOf, splitKey, type Flowgraph } from './flowgraph.js';
import { isMapping } from './structure.js';
import type { GraphNode } from './topology.js';

/** One swept parameter. */
export interface Axis {
  /** `block.param`. */
  readonly key: string;
  readonly block: string;
  readonly param: string;
  readonly values: readonly ParamValue[];
}

const tooMany = (count: number) => new InputError(`${count} sweep points are over the limit of ${limits.sweepPoints}`);

function expand(stated: unknown): unknown[] {
  if (Array.isArray(stated) && stated.length === 0) throw new InputError('the list of values is empty');
  if (!isMapping(stated)) return Array.isArray(stated) ? stated : [stated];
  const keys = ['from', 'to', 'step'];
  const unknown = Object.keys(stated).find((key) => !keys.includes(key));
  if (unknown) throw new InputError(`a range has \`from\`, \`to\` and \`step\`, and no ${quote(unknown)}`);
  const [from, to, step] = keys.map((key) => readNumber(stated[key], key));
  if (step === 0 || (to - from) / step < 0) throw new InputError(`steps of ${step} do not lead from ${from} to ${to}`);
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (count > limits.sweepPoints) throw tooMany(count);
  // So that steps of 0.1 give 0.3 and 0, not 0.30000000000000004 and 5e-17.
  const tidy = (value: number) => (Math.abs(value / step) < 1e-9 ? 0 : Number(value.toPrecision(13)));
  return Array.from({ length: count }, (_, i) => tidy(from + i * step));
}

export function axesOf(flowgraph: Flowgraph, nodes: readonly GraphNode[]): Axis[] {
  let points = 1;
  return Object.entries(flowgraph.sweep ?? {}).map(([key, stated]) =>
    at(placeOf(flowgraph, 'sweep', key), () => {
      const [block, param] = splitKey(key);
      if (!block) throw new InputError(`a swept key is \`block.param\`, not \`${key}\``);
      const node = nodes.find(({ name }) => name === block);
      if (!node)
        throw new InputError(`there is no block named \`${block}\`; ${suggest(block, Object.keys(flowgraph.blocks))}`);
      const declared = declarationOf(node.definition.params, param);
      const values = expand(stated);
      if ((points *= values.length) > limits.sweepPoints) throw tooMany(points);
      return { key, block, param, values: values.map((value) => readParam(declared, value, key)) };
    }),
  );
}

/** For each point of the grid, the index of its value on each axis. The last axis runs fastest. */
export const gridOf = (axes: readonly Axis[]): number[][] =>
  axes.reduce<number[][]>((grid, axis) => grid.flatMap((picks) => axis.values.map((_, i) => [...picks, i])), [[]]);
