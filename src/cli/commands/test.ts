import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';

const testsUnder = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === 'node_modules' || entry.name.startsWith('.')) return [];
    if (entry.isDirectory()) return testsUnder(join(folder, entry.name));
    return /\.test\.[cm]?[jt]s$/.test(entry.name) ? [join(folder, entry.name)] : [];
  });

function testsAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError('there is no such file or folder', { file: path });
  const files = stats.isDirectory() ? testsUnder(path).sort() : [path];
  if (files.length === 0) throw new InputError('this folder has no *.test.ts or *.test.js file', { file: path });
  return files;
}

export function testCommand(program: Command): void {
  program
    .command('test')
    .description("run a plugin's node:test files, with no build step and nothing installed")
    .argument('[paths...]', 'test files, or folders to search for *.test.ts and *.test.js', ['.'])
    .action(async (paths: string[]) => {
      const files = paths.flatMap(testsAt);
      const { describe } = await import('node:test');
      const { importFresh, loaderFor } = await import('../../graph/node/plugins.js');
      const loader = await loaderFor(process.cwd());
      // node:test runs what is declared, reports it, and sets the exit status. The files load one at a time, since
      // the loader would hand one of them a module that another is still loading.
      let previous: Promise<unknown> = Promise.resolve();
      for (const file of files) {
        const load = () => importFresh(loader, resolve(file));
        void describe(file, async () => void (await (previous = previous.then(load, load))));
      }
    });
}
