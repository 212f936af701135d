import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { projectWithRxsdr } from '../support/installed.js';

test('a bundle holds the blocks that it imports, and no others', async () => {
  const stdin = { contents: "export { awgn, nopeCg } from 'rxsdr';", resolveDir: projectWithRxsdr() };
  const options = {
    stdin,
    bundle: true,
    format: 'esm',
    minify: true,
    charset: 'utf8',
    write: false,
    logLevel: 'error',
  };
  const [{ text }] = (await build(options)).outputFiles;
  const held = allBlocks.definitions.filter(({ summary }) => text.includes(summary));
  expect(held.map(({ type }) => type)).toEqual(['awgn', 'nope-cg']);
  expect(text).not.toContain('wanderPhase');
});
