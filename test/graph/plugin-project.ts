import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from '../support/machine.js';

export const pass = (type, process = '() => ({})') =>
  `defineBlock({ type: '${type}', summary: 'Passes.', needs: [], gives: [], process: ${process} })`;
export const esm = (...args) => `import { defineBlock } from 'rxsdr';\nexport const block = ${pass(...args)};\n`;

/** A folder with these files and a flowgraph that runs the blocks of these types in a row. */
export function project(files, plugins, types) {
  const folder = join(scratchFolder(), 'my project');
  const flowgraph = `plugins: ${JSON.stringify(plugins)}
blocks: { tx: symbols, noise: { type: awgn, snrDb: 9 }, eq: direct, ser: errors, ${types.map((type) => `${type}: ${type}`)} }
connect: tx -> noise -> ${types.join(' -> ')} -> eq -> ser
stop: { frames: 3 }`;
  for (const [name, text] of Object.entries({ 'flowgraph.yaml': flowgraph, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
