// The stop rules that look at what was measured: `errors`, `width` and `below`.
import type { AnySink } from '../contract/definition.js';
import { leadingRate } from '../contract/presentation.js';
import type { Configured } from '../contract/rules.js';
import type { Plan, Point } from '../graph/plan.js';
import { isMapping } from '../graph/structure.js';
import { mapTallies, type Tallies } from '../graph/tallies.js';

export interface Goal {
  readonly errors?: number;
  readonly width?: number;
  /** The series, as `SINK.SERIES`, whose curves have ended at an earlier point. They no longer hold this one. */
  readonly finished?: readonly string[];
}

function bySeries<T>(
  point: Point,
  tallies: Tallies,
  read: (sink: Configured<AnySink>, tally: unknown) => T | undefined,
) {
  return Object.entries(mapTallies(point, tallies, read)).flatMap(([sink, values]) =>
    Object.entries(values).flatMap(([series, value]) =>
      value === undefined ? [] : { id: `${sink}.${series}`, value },
    ),
  );
}

/** A sink's leading rate and the width of its interval; NaN for what is not measured yet. */
function rateIn({ definition, params }: Configured<AnySink>, tally: unknown) {
  const name = leadingRate(definition.shows)?.name;
  const result = name && definition.result(tally, params);
  if (!name || !isMapping(result)) return undefined;
  const interval = result[`${name}Interval`];
  return { rate: Number(result[name] ?? NaN), width: Array.isArray(interval) ? interval[1] - interval[0] : NaN };
}

/** How far the slowest series has come toward each rule, where 1 meets it. */
export function progressTo({ errors, width, finished = [] }: Goal, point: Point, tallies: Tallies) {
  const slowest = (share: (sink: Configured<AnySink>, tally: unknown) => number | undefined) => {
    const shares = bySeries(point, tallies, share).flatMap(({ id, value }) =>
      finished.includes(id) ? [] : value || 0,
    );
    return shares.length > 0 ? Math.min(...shares) : 0;
  };
  const narrowness = (sink: Configured<AnySink>, tally: unknown) => {
    const found = rateIn(sink, tally);
    // An interval narrows with the root of the frames.
    return found && ((width! * found.rate) / found.width) ** 2;
  };
  return {
    errors: errors ? slowest(({ definition }, tally) => definition.errors?.(tally)) / errors : 0,
    width: width ? slowest(narrowness) : 0,
  };
}

/** The series that have ended after this point, and whether all have. */
export function finishedAfter({ finished = [] }: Goal, below: number, point: Point, tallies: Tallies) {
  const rates = bySeries(point, tallies, rateIn);
  const ended = rates.filter(({ id, value }) => finished.includes(id) || value.rate < below).map(({ id }) => id);
  return { finished: ended, all: ended.length > 0 && ended.length === rates.length };
}

/** How many points lie between one and the next of its curve, and how many a curve has. A curve runs along the noise level, or else the last key. */
export function curveAxisOf({ axes, nodes }: Plan): { stride: number; length: number } {
  const isLevel = ({ block, param }: Plan['axes'][number]) =>
    nodes.find(({ name }) => name === block)!.definition.params[param].label !== undefined;
  const varying = axes.filter(({ values }) => values.length > 1);
  const along = varying.findLast(isLevel) ?? varying.at(-1);
  if (!along) return { stride: 1, length: 1 };
  const stride = axes.slice(axes.indexOf(along) + 1).reduce((count, { values }) => count * values.length, 1);
  return { stride, length: along.values.length };
}
