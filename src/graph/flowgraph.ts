import type { Place } from '../base/errors.js';
import type { ParamValue } from '../contract/params.js';

export interface BlockEntry {
  readonly type: string;
  readonly [param: string]: unknown;
}

export type SweepValues = readonly ParamValue[] | { readonly from: number; readonly to: number; readonly step: number };

/** A point ends at the first of these that it meets. */
export interface StopRule {
  /** Errors that every series must reach. */
  readonly errors?: number;
  readonly frames?: number;
  readonly seconds?: number;
  /** The width that every series' 95% interval must come down to, as a share of its rate. */
  readonly width?: number;
  /** Ends a curve, not a point: once every series has fallen below this rate, its later points are skipped. */
  readonly below?: number;
}

/** A flowgraph as a file or a program states it. */
export interface Flowgraph {
  readonly version?: 1;
  readonly name?: string;
  readonly description?: string;
  readonly seed?: number;
  readonly plugins?: readonly string[];
  readonly blocks: Readonly<Record<string, BlockEntry>>;
  readonly connect: readonly string[];
  readonly sweep?: Readonly<Record<string, SweepValues>>;
  readonly stop?: StopRule;
  readonly expect?: readonly string[];
}

export interface Origin {
  readonly file?: string;
  /** As it was written, before any change. */
  readonly text?: string;
  /** What relative paths start from; the working directory unless stated. */
  readonly folder?: string;
  /** Where each part was written, by `placeKey`. */
  readonly places?: ReadonlyMap<string, Place>;
}

// An enumerable symbol survives `{ ...flowgraph }`, and stays out of JSON and YAML.
const originKey = Symbol.for('rxsdr.origin');

export const originOf = (flowgraph: object): Origin => (flowgraph as { [originKey]?: Origin })[originKey] ?? {};

export const withOrigin = <F extends object>(flowgraph: F, origin: Origin): F => ({
  ...flowgraph,
  [originKey]: { ...originOf(flowgraph), ...origin },
});

export type KeyPath = readonly (string | number)[];
export const placeKey = (path: KeyPath): string => path.join('\n');

/** Where a part was written, or else the nearest part that holds it: `placeOf(flowgraph, 'blocks', 'noise', 'snrDb')`. */
export function placeOf(flowgraph: object, ...path: KeyPath): Place {
  const { file, places } = originOf(flowgraph);
  for (let length = path.length; length > 0; length--) {
    const place = places?.get(placeKey(path.slice(0, length)));
    if (place) return place;
  }
  return { file };
}

/** Notes that a part now comes from elsewhere, such as a flag. */
export function withPlace<F extends object>(flowgraph: F, path: KeyPath, place: Place): F {
  return withOrigin(flowgraph, { places: new Map(originOf(flowgraph).places).set(placeKey(path), place) });
}

/** Splits `block.param` at its last dot, since a block's name may hold dots. */
export function splitKey(key: string): [block: string, param: string] {
  const dot = key.lastIndexOf('.');
  return dot < 0 ? ['', key] : [key.slice(0, dot), key.slice(dot + 1)];
}
