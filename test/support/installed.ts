import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, root } from './cli.js';
import { scratchFolder } from './machine.js';

/** An empty project in which the built rxsdr is installed, by links. */
export function projectWithRxsdr() {
  const folder = scratchFolder();
  const modules = join(folder, 'node_modules');
  mkdirSync(join(modules, '.bin'), { recursive: true });
  symlinkSync(root, join(modules, 'rxsdr'));
  symlinkSync(cli, join(modules, '.bin/rxsdr'));
  for (const name of ['rxjs', '@types', 'assemblyscript', '.bin/jiti'])
    symlinkSync(join(root, 'node_modules', name), join(modules, name));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

/** What a script prints, on either stream, with the reason if it fails. */
export const printedBy = (args, cwd) =>
  new Promise((resolve) =>
    execFile(process.execPath, args, { cwd }, (error, stdout) => resolve(`${stdout}${error?.message ?? ''}`)),
  );

export const tsc = join(root, 'node_modules/typescript/bin/tsc');
