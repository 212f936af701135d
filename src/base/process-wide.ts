/**
 * State that all copies of rxsdr in a thread share. There can be two: the command line carries its own, and a plugin
 * that Node.js loads by itself imports the installed one.
 */
export function processWide<T extends object>(name: string, initial: T): T {
  return ((globalThis as Record<symbol, unknown>)[Symbol.for(`rxsdr.${name}`)] ??= initial) as T;
}
