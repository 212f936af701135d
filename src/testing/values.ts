// Walks over frames, tallies and results. Each function returns the path of the first fault, like `signal.re[3]`.
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

const pathTo = (path: string, key: string) => (/^\d+$/.test(key) ? `${path}[${key}]` : path ? `${path}.${key}` : key);

/** A deep copy of the data in a value. Unlike `structuredClone`, it lets functions through. */
export function snapshot<T>(value: T): T {
  if (ArrayBuffer.isView(value)) return Array.from(value as unknown as ArrayLike<number>) as T;
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, snapshot(item)])) as T;
}

/** Where two values differ by more than `tolerance`, relative to the larger. */
export function difference(a: unknown, b: unknown, tolerance = 0, path = ''): string | undefined {
  if (isObject(a) && isObject(b)) {
    for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
      const found = difference(a[key], b[key], tolerance, pathTo(path, key));
      if (found) return found;
    }
    return undefined;
  }
  if (Object.is(a, b) || (typeof a === 'function' && typeof b === 'function')) return undefined;
  const areNumbers = typeof a === 'number' && typeof b === 'number';
  return areNumbers && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b)) ? undefined : path || 'value';
}

export function notFinite(value: unknown, path = ''): string | undefined {
  if (!isObject(value)) return typeof value === 'number' && !Number.isFinite(value) ? path || 'value' : undefined;
  for (const [key, item] of Object.entries(value)) {
    const found = notFinite(item, pathTo(path, key));
    if (found) return found;
  }
  return undefined;
}
