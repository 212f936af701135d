// Writes the pages that are generated from the blocks' declarations.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { root, writeIfChanged } from './build/files.js';

const generated = { 'docs/blocks.md': '--markdown', 'schema/flowgraph.schema.json': '--schema' };

process.chdir(root);
for (const [file, flag] of Object.entries(generated)) {
  mkdirSync(dirname(file), { recursive: true });
  writeIfChanged(file, execFileSync(process.execPath, ['dist/cli.js', 'blocks', flag], { encoding: 'utf8' }));
}
