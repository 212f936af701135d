import { perStream, type ComplexArray, type Kernels, type Shape } from '../../../src/api.js';

/** One value for all streams, or one for each. */
export type Level = number | ArrayLike<number>;

/** What every impairment declares. */
export const impairment = { category: 'impairment', bypass: true, before: ['estimate'] } as const;

/** Refuses each list among the parameters that has not one value for each stream. */
export function checkLists({ streams }: Shape, params: object): void {
  for (const [name, value] of Object.entries(params))
    if (streams && Array.isArray(value)) perStream(value, streams, name);
}

/** A setting for each stream, or just one where no level is a list. */
export function byStream<T>(levels: readonly Level[], setting: (...values: number[]) => T): T[] {
  const count = Math.max(...levels.map((level) => (typeof level === 'number' ? 1 : level.length)));
  const settings: T[] = [];
  for (let stream = 0; stream < count; stream++) {
    settings.push(setting(...levels.map((level) => (typeof level === 'number' ? level : level[stream]))));
  }
  return settings;
}

export const isZero = (level: number | readonly number[]): boolean =>
  typeof level === 'number' ? level === 0 : level.every((value) => value === 0);

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** K×streams factors for `kernels.scaleRows`, from one for all streams or one for each. */
export function rowFactors(
  factors: readonly number[],
  { shape: [carriers, streams] }: ComplexArray,
  kernels: Kernels,
): Float32Array {
  const rows = kernels.real(carriers * streams);
  for (let row = 0; row < rows.length; row++) rows[row] = factors[row % factors.length];
  return rows;
}
