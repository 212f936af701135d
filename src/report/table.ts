import type { Results } from '../sweep/results.js';

/** One line for each series of each point, with the numbers of its result. */
export function resultsTable({ points }: Results): string {
  const numbers = (result: unknown) =>
    Object.entries(result ?? {}).flatMap(([name, value]) =>
      typeof value === 'number' ? `${name} ${Number(value.toPrecision(4))}` : [],
    );
  return points
    .flatMap(({ params, sinks }) =>
      Object.entries(sinks).flatMap(([sink, bySeries]) =>
        Object.entries(bySeries).map(([series, result]) =>
          [...Object.values(params), `${sink}.${series}`, ...numbers(result)].join('  '),
        ),
      ),
    )
    .join('\n');
}
