/** For JSON data. */
export function isDeepStrictEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  const [entries, others] = [Object.entries(a), new Map(Object.entries(b))];
  const isAlike = Array.isArray(a) === Array.isArray(b) && entries.length === others.size;
  return isAlike && entries.every(([key, value]) => others.has(key) && isDeepStrictEqual(value, others.get(key)));
}
