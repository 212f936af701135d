import type { LdpcCode } from './code.js';

const mostKept = 64;

/** Keeps what `make` gives for the latest codes. A sweep sets its blocks up again for every few frames. */
export function perCode<T, Args extends unknown[]>(make: (code: LdpcCode, ...args: Args) => T) {
  const made = new Map<string, T>();
  return (code: LdpcCode, ...args: Args): T => {
    const key = JSON.stringify(code);
    if (!made.has(key)) made.set(key, make(code, ...args));
    if (made.size > mostKept) made.delete(made.keys().next().value!);
    return made.get(key)!;
  };
}
