// Looks into what a block's `setup` returned, as far as that can be seen: closures and private fields cannot.
import { copyOfNumbers, isNumbers, isObject } from '../../contract/values.js';

/** A state that stands for the states of other blocks, as a chain's does, lists them under this key. */
export const innerStates = Symbol.for('rxsdr.innerStates');

const mostEntries = 4096;

type Visit = (value: unknown, replace: (other: unknown) => void) => void;

function walk(state: unknown, visit: Visit): void {
  const found = new Set([state]);
  let entries = 0;
  for (const holder of found) {
    if (!isObject(holder) || ArrayBuffer.isView(holder)) continue;
    if (innerStates in holder) {
      found.add(holder[innerStates]);
      continue;
    }
    const isMap = holder instanceof Map;
    for (const [key, value] of isMap || Array.isArray(holder) ? holder.entries() : Object.entries(holder)) {
      if (entries++ > mostEntries) return;
      visit(value, (other) => (isMap ? holder.set(key, other) : Reflect.set(holder, key, other)));
      if (isObject(value)) found.add(value);
    }
  }
}

/** Puts copies in the place of the arrays that lie in `memory`. Tells whether there were any, and among how many. */
export function moveOutOf(memory: ArrayBufferLike, state: unknown): { moved: boolean; entries: number } {
  let moved = false;
  let entries = 0;
  walk(state, (value, replace) => {
    entries++;
    if (!isNumbers(value) || value.buffer !== memory) return;
    replace(copyOfNumbers(value));
    moved = true;
  });
  return { moved, entries };
}

/** Its single numbers, flags and lengths of lists. Typed arrays are left out, since they may be mere scratch. */
export function countersOf(state: unknown): unknown[] {
  const counters: unknown[] = [];
  walk([state], (value) => {
    if (Array.isArray(value)) counters.push(value.length);
    else if (typeof value === 'number' || typeof value === 'boolean') counters.push(value);
  });
  return counters;
}
