import { statSync } from 'node:fs';
import { relative } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { simdLibrary } from '../../package.js';

export function buildCommand(program: Command): void {
  program
    .command('build')
    .description("compile a plugin's SIMD kernels, with the `assemblyscript` that is installed for it")
    .argument('[folder]', 'the plugin', '.')
    .action(async (folder: string) => {
      if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
        throw new InputError('there is no such folder', { file: folder });
      }
      const { buildTwins } = await import('../../compile/twins.js');
      const twins = await buildTwins(folder, { library: simdLibrary() });
      if (twins.length === 0) {
        const remedy = "import NAME.simd.ts as `import simd from './NAME.wasm.js'`";
        throw new InputError(`no file here has a SIMD twin; ${remedy}`, { file: folder });
      }
      for (const { product, wasFresh } of twins) {
        console.log(wasFresh ? `${relative('.', product)} is up to date` : `Wrote ${relative('.', product)}`);
      }
    });
}
