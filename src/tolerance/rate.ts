// Which error rate a search is on. The search calls every rate `ser`; what it writes has the rate's own names.
import { showsOf } from '../contract/definition.js';
import { leadingRate } from '../contract/presentation.js';
import type { Plan } from '../graph/plan.js';
import { isMapping } from '../graph/structure.js';
import type { SearchedRate, Tolerances } from './results.js';

/** What results that state no rate are of. */
export const symbolRate: SearchedRate = {
  name: 'ser',
  short: 'SER',
  label: 'Symbol error rate',
  errors: 'symbolErrors',
};

export const rateOf = (tolerances: Tolerances): SearchedRate => tolerances.rate ?? symbolRate;

/** The SER if a sink leads with it, and else the first sink's leading rate; with the sinks that lead with that rate. */
export function searchedIn({ nodes }: Plan): { rate: SearchedRate; sinks: string[] } | undefined {
  const offered = nodes.flatMap(({ name: sink, definition }) => {
    const leading = leadingRate(showsOf(definition));
    return leading ? { sink, ...leading } : [];
  });
  const chosen = offered.find(({ name }) => name === symbolRate.name) ?? offered[0];
  if (!chosen) return undefined;
  const {
    name,
    short,
    label,
    rate: { errors },
  } = chosen;
  const sinks = offered.filter((one) => one.name === name && one.rate.errors === errors).map(({ sink }) => sink);
  return { rate: { name, short, label, errors }, sinks };
}

export function tolerancesJson(tolerances: Tolerances): string {
  const { name, errors } = rateOf(tolerances);
  const names: Record<string, string> = { symbolErrors: errors, ser: name, serInterval: `${name}Interval` };
  const renamed = (measurement: object) =>
    Object.fromEntries(Object.entries(measurement).map(([key, value]) => [names[key] ?? key, value]));
  const isMeasurements = (key: string, value: unknown): value is object[] =>
    key === 'measurements' && Array.isArray(value) && value.every(isMapping);
  return JSON.stringify(tolerances, (key, value) => (isMeasurements(key, value) ? value.map(renamed) : value), 2);
}
