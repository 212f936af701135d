// What a test may need from the machine. In CI a missing program fails the test; elsewhere it skips it.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const python = '/usr/bin/python3';

export const findProgram = (name) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

function lacks(what, found) {
  if (found || process.env.CI) return false;
  console.warn(`Skipping the tests that need ${what}, which is not installed.`);
  return true;
}

/** For `test.skipIf`. */
export const lacksProgram = (name) => lacks(name, findProgram(name));
export const lacksPython = (...modules) =>
  lacks(`Python's ${modules.join(', ')}`, spawnSync(python, ['-c', `import ${modules.join(', ')}`]).status === 0);

/** Third parties' recordings and channel files are not ours to ship; RXSDR_PUBLIC_DATA names a folder that has them. */
export const publicData = (path) => join(process.env.RXSDR_PUBLIC_DATA ?? '', path);
export function lacksPublicData() {
  if (process.env.RXSDR_PUBLIC_DATA) return false;
  console.warn('Skipping the tests on public data files: RXSDR_PUBLIC_DATA is not set.');
  return true;
}

/** An empty folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rxsdr-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
