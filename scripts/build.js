import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { buildBundles } from './build/bundle.js';
import { buildCatalogue } from './build/catalogue.js';
import { copyFonts } from './build/fonts.js';
import { root } from './build/files.js';
import { buildKernels } from './build/twins.js';

process.chdir(root);
rmSync('dist', { recursive: true, force: true });
buildCatalogue();
await buildKernels();
await buildBundles();
copyFonts();
try {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly'], {
    stdio: ['ignore', 2, 2],
  });
} catch {
  rmSync('dist/types', { recursive: true, force: true });
  process.exit(1);
}
