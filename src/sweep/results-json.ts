import type { Results } from './results.js';

/** Indented, but with each list of numbers on one line. */
const pretty = (value: unknown) =>
  JSON.stringify(value, null, 2).replace(/\[\n[^"[\]{}]*\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '));

/** The text of results.json in pieces, since a large sweep's would not fit one string. */
export function* resultsJson({ points, ...head }: Results): Generator<string> {
  yield `${pretty(head).slice(0, -'\n}'.length)},\n  "points": [`;
  for (const [p, point] of points.entries()) yield `${p ? ',' : ''}\n    ${pretty(point).replaceAll('\n', '\n    ')}`;
  yield '\n  ]\n}\n';
}
