import { InputError, quote } from '../base/errors.js';
import { parseExpectation, type Expectation } from '../graph/expect-lines.js';
import { placeOf } from '../graph/flowgraph.js';
import type { Plan } from '../graph/plan.js';
import type { PointResult, Results } from './results.js';

const child = (value: unknown, key: string): unknown =>
  typeof value === 'object' && value !== null && Object.hasOwn(value, key)
    ? (value as Record<string, unknown>)[key]
    : undefined;

/** What was found instead, or nothing if the line is met. A list meets it if all its entries do. */
function missAt({ sinks, frames }: PointResult, { sink, series, path, holds }: Expectation): string | undefined {
  const value = [sink, series, ...path].reduce(child, sinks as unknown);
  if (value === undefined || value === null) return frames ? 'nothing was measured' : 'no frame was run';
  const entries: unknown[] = Array.isArray(value) && value.length > 0 ? value : [value];
  const misses = entries.filter((entry) => typeof entry !== 'number' || Number.isNaN(entry) || !holds(entry));
  if (misses.length === 0) return undefined;
  const [first] = misses;
  // Rounding must not show a value that would have passed.
  const rounded = typeof first === 'number' ? Number(first.toPrecision(4)) : undefined;
  const measured = `measured ${quote(rounded === undefined || holds(rounded) ? first : rounded)}`;
  if (entries !== value) return measured;
  return `${measured} at [${entries.indexOf(first)}]; ${misses.length} of ${entries.length} entries miss`;
}

/** One message for each line and point that do not agree. */
export function unmetExpectations(plan: Plan, { points }: Pick<Results, 'points'>): string[] {
  return plan.flowgraph.expect.flatMap((line, i) => {
    const expectation = parseExpectation(plan, line);
    return points.flatMap((point) => {
      const miss = missAt(point, expectation);
      if (!miss) return [];
      const values = Object.entries(point.params).map(([key, value]) => `${key} = ${quote(value)}`);
      const reason = `\`${line}\` is not met${values.length ? ` at ${values.join(', ')}` : ''}: ${miss}`;
      return new InputError(reason, placeOf(plan.flowgraph, 'expect', i)).message;
    });
  });
}
