// Walks over frames, states, tallies and results. A fault is given by its path, like `signal.re[3]`.
export type Numbers = Float32Array | Float64Array | Uint8Array | Uint16Array | Int32Array;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export const isNumbers = (value: unknown): value is Numbers =>
  ArrayBuffer.isView(value) && !(value instanceof DataView);

const pathTo = (path: string, key: string | number) =>
  /^\d+$/.test(String(key)) ? `${path}[${key}]` : path ? `${path}.${key}` : String(key);

/** A Node.js `Buffer`'s own `slice` makes no copy. */
export const copyOfNumbers = <T extends Numbers>(array: T): T =>
  Object.getPrototypeOf(Uint8Array.prototype).slice.call(array);

const deepest = 12;

/** A deep copy of lists, plain objects and typed arrays. Functions and instances of classes stay as they are. */
export function snapshot<T>(value: T, copyArray: (array: Numbers) => Numbers = copyOfNumbers, depth = deepest): T {
  if (isNumbers(value)) return copyArray(value) as T;
  if (!isObject(value) || depth === 0) return value;
  if (Array.isArray(value)) return value.map((item) => snapshot(item, copyArray, depth - 1)) as T;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) copy[key] = snapshot(copy[key], copyArray, depth - 1);
  return copy as T;
}

const bytesOf = (array: Numbers) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
const compareBytes = globalThis.Buffer?.compare;

/** The first place at which two arrays of one type and length differ, or −1. */
export function firstChange(a: Numbers, b: Numbers): number {
  if (a.length > 128 && compareBytes?.(bytesOf(a), bytesOf(b)) === 0) return -1;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i] && !Object.is(a[i], b[i])) return i;
  return -1;
}

/** Where two values differ by more than `tolerance`, relative to the larger. */
export function difference(a: unknown, b: unknown, tolerance = 0, path = '', depth = deepest): string | undefined {
  if (Object.is(a, b) || depth === 0 || (typeof a === 'function' && typeof b === 'function')) return undefined;
  if (isNumbers(a) && isNumbers(b) && a.length === b.length && tolerance === 0) {
    const place = firstChange(a, b);
    return place < 0 ? undefined : pathTo(path, place);
  }
  if (isObject(a) && isObject(b)) {
    for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
      const found = difference(a[key], b[key], tolerance, pathTo(path, key), depth - 1);
      if (found) return found;
    }
    return undefined;
  }
  const areNumbers = typeof a === 'number' && typeof b === 'number';
  return areNumbers && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b)) ? undefined : path || 'value';
}

export function notFinite(value: unknown, path = '', depth = deepest): string | undefined {
  if (!isObject(value)) return typeof value === 'number' && !Number.isFinite(value) ? path || 'value' : undefined;
  if (value instanceof Float32Array || value instanceof Float64Array) {
    for (let i = 0; i < value.length; i++) if (!Number.isFinite(value[i])) return pathTo(path, i);
  }
  if (ArrayBuffer.isView(value) || depth === 0) return undefined;
  for (const [key, item] of Object.entries(value)) {
    const found = notFinite(item, pathTo(path, key), depth - 1);
    if (found) return found;
  }
  return undefined;
}
