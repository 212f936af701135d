import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { packageVersion } from '../../src/package.js';
import { root } from '../support/cli.js';
import { printedBy, projectWithRxsdr } from '../support/installed.js';
import { scratchFolder } from '../support/machine.js';

test('a copy that was never built says what to do', async () => {
  const folder = scratchFolder();
  for (const part of ['bin', 'package.json']) cpSync(join(root, part), join(folder, part), { recursive: true });
  expect(await printedBy(['bin/rxsdr.js'], folder)).toMatch(/not built[^]*npm pack/);
});

test("a bundle of rxsdr/node does not take its user's package for its own", async () => {
  const contents = `import { loadFlowgraph, runFlowgraph } from 'rxsdr/node';
    const flowgraph = { blocks: { tx: 'symbols', eq: 'direct', ser: 'errors' }, connect: ['tx -> eq -> ser'] };
    console.log((await runFlowgraph(flowgraph, { workers: 2, onWarning() {} })).rxsdr);
    console.log(await loadFlowgraph('near-far').then(() => 'found', (error) => error.message));`;
  const [installed, bare] = [projectWithRxsdr(), scratchFolder()];
  const banner = {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  };
  const options = { bundle: true, format: 'esm', platform: 'node', banner, write: false, logLevel: 'error' };
  const external = ['bullmq', 'ioredis'];
  const [{ text }] = (await build({ ...options, external, stdin: { contents, resolveDir: installed } })).outputFiles;
  for (const folder of [installed, bare]) {
    writeFileSync(join(folder, 'package.json'), '{ "name": "mine", "version": "9.9.9", "type": "module" }');
    writeFileSync(join(folder, 'main.js'), text);
  }
  expect(await printedBy(['main.js'], installed)).toBe(`${packageVersion()}\nfound\n`);
  expect(await printedBy(['main.js'], bare)).toMatch(
    new RegExp(`^${packageVersion()}\n.*install it beside the bundle`),
  );
});
