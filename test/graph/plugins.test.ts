import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, rxsdrJson } from '../support/cli.js';
import { esm, pass, project } from './plugin-project.js';

test('plugins load as TypeScript, ESM, CommonJS and packages, with nothing installed', async () => {
  const files = {
    'a b.ts': `\uFEFFimport { take } from 'rxjs';\nimport { map } from 'rxjs/operators';\nimport { name } from './name.js';\nenum E { a }\n${esm('a')}`,
    'name.ts': 'export const name: string = "a";',
    'lib/b.mjs': esm('b'),
    'c.cjs': `const { defineBlock } = require('rxsdr');\nmodule.exports = { c: ${pass('c')} };`,
    'd.js': `import { defineBlock } from 'rxsdr';\nexport { block } from './a b.ts';\nexport default [${pass('d')}];`,
    'node_modules/@lab/e/package.json': '{ "name": "@lab/e", "type": "module", "exports": "./e.js" }',
    'node_modules/@lab/e/e.js': esm('e'),
  };
  const plugins = ['./a b.ts', '.\\lib\\b.mjs', 'c.cjs', './d.js', '@lab/e', './a b.ts'];
  const { points } = await rxsdrJson(['run', project(files, plugins, [...'abcde'])]);
  expect(points[0].sinks.ser.eq.symbols).toBe(3);
});

test('a source, a chain and a sink with a field of their own give the same on one worker and on two', async () => {
  const files = {
    'kit.ts': `import { awgn, defineBlock, defineChain } from 'rxsdr';
      declare module 'rxsdr' { interface Fields { tag: number } }
      export const silence = defineBlock({ kind: 'source', type: 'silence', summary: '', gives: ['signal', 'tag'],
        generate: (index, { kernels }) => ({ signal: kernels.complex([1, 1, 64]), tag: index }) });
      export const hiss = defineChain({ type: 'hiss', summary: '', blocks: () => [awgn({ noisePower: 2 })] });
      export const meter = defineBlock({ kind: 'sink', type: 'meter', summary: '', needs: ['signal', 'tag'],
        start: () => ({ tags: 0, energy: 0 }),
        add(tally, { signal, tag }, { kernels }) { tally.tags += tag; tally.energy += kernels.rowEnergies(signal)[0]; },
        merge: (a, b) => ({ tags: a.tags + b.tags, energy: a.energy + b.energy }),
        result: (tally) => tally });`,
    'flowgraph.yaml': `{ plugins: kit.ts, blocks: { a: silence, b: hiss, c: meter }, connect: a->b->c, stop: { frames: 20000 } }`,
  };
  const folder = project(files, [], []);
  const [one, two] = await Promise.all(['1', '2'].map((count) => rxsdrJson(['run', folder, '--workers', count])));
  expect(two.points).toEqual(one.points);
  expect(one.points[0].sinks.c.b.tags).toBe((20_000 * 19_999) / 2);
  expect(one.points[0].sinks.c.b.energy / 20_000 / 64).toBeCloseTo(2, 1);
});

test('a chain may hold a block from a package that imports the installed copy of rxsdr', async () => {
  const files = {
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "exports": "./kit.js" }',
    'node_modules/kit/kit.js': esm('inner'),
    'outer.ts': `import { defineChain } from 'rxsdr';
      import { block } from 'kit';
      export default defineChain({ type: 'outer', summary: '', blocks: () => [block()] });`,
  };
  const folder = project(files, ['./outer.ts', 'kit'], ['outer', 'inner']);
  symlinkSync(root, join(folder, 'node_modules/rxsdr'), 'junction');
  expect((await rxsdrJson(['run', folder])).points[0].sinks.ser.eq.symbols).toBe(3);
});
