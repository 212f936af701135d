import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';

const heldHere = new Set<string>();

/** The process that holds a lock, if it still runs. One on another machine cannot be asked, and is taken for dead. */
function holderOf(file: string): number | undefined {
  try {
    const [host, id] = readFileSync(file, 'utf8').trim().split(' ');
    const pid = Number(id);
    if (host !== hostname() || !(pid > 0) || (pid === process.pid && !heldHere.has(file))) return undefined;
    process.kill(pid, 0);
    return pid;
  } catch {
    return undefined;
  }
}

/** Keeps a second run out of a folder. Returns what frees it. */
export function lockFolder(folder: string): () => void {
  const file = resolve(join(folder, '.lock'));
  const holder = holderOf(file);
  if (holder)
    throw new InputError(`another run (process ${holder}) is writing to ${folder}; if it is not, remove ${file}`);
  writeFileSync(file, `${hostname()} ${process.pid}\n`);
  heldHere.add(file);
  return () => {
    heldHere.delete(file);
    rmSync(file, { force: true });
  };
}
