// What runs of frames leave behind: plain JSON, so that it crosses workers and goes into checkpoints unchanged.
import type { AnySink } from '../contract/definition.js';
import { blame, type Configured } from '../contract/rules.js';
import type { Point } from './plan.js';

/** By sink, then by the block that feeds it. */
export type Tallies = Record<string, Record<string, unknown>>;

export interface Warning {
  readonly block: string;
  readonly message: string;
  /** How many frames raised it. */
  readonly frames: number;
}

export interface Outcome {
  readonly frames: number;
  readonly tallies: Tallies;
  readonly warnings: Warning[];
}

/** Copies a tally, and refuses what JSON would quietly change. */
export function plainCopy(sink: Configured, tally: unknown): unknown {
  const copyList = (list: readonly unknown[]) => {
    const result = [];
    for (const item of list) result.push(Number.isFinite(item) ? (item as number) + 0 : copy(item));
    return result;
  };
  const copy = (value: unknown): unknown => {
    if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (Array.isArray(value)) return copyList(value);
    if (typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value))) {
      return Object.fromEntries(
        Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, copy(item)]])),
      );
    }
    const what = typeof value === 'object' ? `a ${value.constructor.name}` : String(value);
    throw blame(sink, new Error(`its tally holds ${what}; it must be plain JSON data, with finite numbers`));
  };
  return copy(tally);
}

export function mapTallies<T>(
  point: Point,
  tallies: Tallies,
  change: (sink: Configured<AnySink>, tally: unknown, series: string) => T,
): Record<string, Record<string, T>> {
  const entries = Object.entries(tallies).map(([name, bySeries]) => {
    const sink = point.blocks.find((block) => block.name === name) as Configured<AnySink>;
    try {
      return [
        name,
        Object.fromEntries(Object.entries(bySeries).map(([series, tally]) => [series, change(sink, tally, series)])),
      ];
    } catch (error) {
      throw blame(sink, error);
    }
  });
  return Object.fromEntries(entries);
}

/** Joins two runs of frames, of which `earlier` may be reused. Only for a plan that is not stateful. */
export function mergeOutcomes(point: Point, earlier: Outcome, later: Outcome): Outcome {
  const warnings = [...earlier.warnings];
  for (const warning of later.warnings) {
    const i = warnings.findIndex(({ block, message }) => block === warning.block && message === warning.message);
    if (i < 0) warnings.push(warning);
    else warnings[i] = { ...warning, frames: warnings[i].frames + warning.frames };
  }
  const tallies = mapTallies(point, earlier.tallies, ({ name, definition, params }, tally, series) => {
    const merged = definition.merge!(tally, later.tallies[name][series], params);
    if (merged === undefined) throw new Error('its `merge` must return the joined tally');
    return merged;
  });
  return { frames: earlier.frames + later.frames, tallies, warnings };
}

/** What the results show, by sink and series. */
export const sinkResults = (point: Point, tallies: Tallies): Tallies =>
  mapTallies(point, tallies, ({ definition, params }, tally) => definition.result(tally, params));
