// Which metric a search is on. What the search writes has that metric's own names.
import { fold, InputError, suggest } from '../base/errors.js';
import { showsOf } from '../contract/definition.js';
import { leadingRate, metricsIn } from '../contract/presentation.js';
import type { Plan } from '../graph/plan.js';
import { isMapping } from '../graph/structure.js';
import type { SearchedMetric, Tolerances } from './results.js';

/** What results that state no metric are of. */
export const symbolRate: SearchedMetric = {
  name: 'ser',
  short: 'SER',
  label: 'Symbol error rate',
  errors: 'symbolErrors',
};

export const metricOf = (tolerances: Tolerances): SearchedMetric => tolerances.metric ?? symbolRate;

/** The metric that is `wanted`, as `NAME` or `SINK.NAME`, with the sinks that have it. By default the SER, or else the first sink's leading rate. */
export function searchedIn({ nodes }: Plan, wanted?: string): { metric: SearchedMetric; sinks: string[] } | undefined {
  const offered = nodes.flatMap(({ name: sink, definition }) => {
    const shows = showsOf(definition);
    return (wanted === undefined ? [leadingRate(shows) ?? []].flat() : metricsIn(shows)).map((metric) => ({
      sink,
      ...metric,
    }));
  });
  const plain = (name: string) => fold(name).replace(/db$/, '');
  const named = offered.filter(({ sink, name }) =>
    [name, `${sink}.${name}`].map(plain).includes(plain(wanted ?? symbolRate.name)),
  );
  if (wanted !== undefined && named.length === 0) {
    throw new InputError(
      `no sink has the metric \`${wanted}\`; ${suggest(wanted, [...new Set(offered.map(({ name }) => name))])}`,
    );
  }
  const candidates = named.length > 0 ? named : offered;
  if (candidates.length === 0) return undefined;
  const [{ name, short, label, rate }] = candidates;
  const sinks = candidates
    .filter((one) => one.name === name && one.rate?.errors === rate?.errors)
    .map(({ sink }) => sink);
  return { metric: { name, short, label, errors: rate?.errors }, sinks };
}

export function tolerancesJson(tolerances: Tolerances): string {
  const { name, errors = 'errors' } = metricOf(tolerances);
  const names: Record<string, string> = { errors, value: name, interval: `${name}Interval` };
  const renamed = (measurement: object) =>
    Object.fromEntries(Object.entries(measurement).map(([key, value]) => [names[key] ?? key, value]));
  const isMeasurements = (key: string, value: unknown): value is object[] =>
    key === 'measurements' && Array.isArray(value) && value.every(isMapping);
  return JSON.stringify(tolerances, (key, value) => (isMeasurements(key, value) ? value.map(renamed) : value), 2);
}
