// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds what is stale.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { changedSince, root } from './build/files.js';

process.chdir(root);
// Standard output is kept for results.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

if (changedSince('node_modules/.package-lock.json', ['package-lock.json']) || !existsSync('node_modules/esbuild')) {
  run('npm ci --ignore-scripts --include=dev --no-audit --no-fund');
}
if (changedSince('dist/types/src/index.d.ts', ['src', 'blocks', 'scripts', 'package.json'])) {
  run('node scripts/build.js');
}
