import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { changedSince, filesUnder } from './files.js';

const sources = 'src/kernels/assembly';
const product = 'src/kernels/simd/binary.generated.ts';

/** Embeds the kernels as text, so that any bundler can carry them into a browser. */
export async function buildWasm() {
  if (!changedSince(product, [sources, 'scripts/build/wasm.js'])) return;
  const { default: asc } = await import('assemblyscript/asc');
  const entries = filesUnder(sources).filter((file) => file.endsWith('.ts') && !file.includes('/lib/'));
  const flags =
    '-O3 --enable simd --runtime stub --noAssert --importMemory --memoryBase 64 --use abort= --outFile kernels.wasm';
  let binary;
  const { error } = await asc.main([...entries, ...flags.split(' ')], {
    stderr: process.stderr,
    // A decorator on a function is not TypeScript, so the sources spell it as a comment that the linter can read.
    readFile: (name) => (existsSync(name) ? readFileSync(name, 'utf8').replaceAll('/* inline */', '@inline') : null),
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw error;
  writeFileSync(product, `export const binary: string = '${Buffer.from(binary).toString('base64')}';\n`);
}
