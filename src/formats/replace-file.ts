import { renameSync } from 'node:fs';
import { messageOf } from '../base/errors.js';

/** On Windows, a virus scanner or an indexer holds a new file for a moment, and a rename then fails. */
const pausesMs = [10, 30, 100, 300, 1000, 3000];

/** A finished file could not take its name. It is still there, under its temporary one. */
export class NotReplaced extends Error {}

/** Moves a finished file into place in one step, with patience. It blocks, so that it also works while the process exits. */
export function replaceFile(finished: string, target: string): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return renameSync(finished, target);
    } catch (error) {
      if (attempt === pausesMs.length) {
        throw new NotReplaced(`cannot replace ${target} (${messageOf(error)}); the finished file is ${finished}`);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pausesMs[attempt]);
    }
  }
}
