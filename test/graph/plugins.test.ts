import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root, rxsdr, rxsdrJson } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

const pass = (type, process = '() => ({})') =>
  `defineBlock({ type: '${type}', summary: 'Passes.', needs: [], gives: [], process: ${process} })`;
const esm = (...args) => `import { defineBlock } from 'rxsdr';\nexport const block = ${pass(...args)};\n`;

/** A folder with these files and a flowgraph that runs the blocks of these types in a row. */
function project(files, plugins, types) {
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

test.each([
  ['is missing', {}, 2, /flowgraph.yaml:1: plugin \.\/p\.ts is not there/],
  ['is a folder', { 'p.ts/block.ts': esm('p') }, 2, /plugin \.\/p\.ts is a folder/],
  ['has a syntax error', { 'p.ts': '\nconst = 1' }, 2, /plugin \.\/p\.ts failed to load: .*p\.ts:2/],
  [
    'imports what is not there',
    { 'p.ts': 'import "absent"' },
    2,
    /\.\/p\.ts failed to load: Cannot find module 'absent' \(line 1\)\n$/,
  ],
  ['throws as it loads', { 'p.ts': 'throw new Error("no licence")' }, 2, /plugin \.\/p\.ts failed to load: no licence/],
  ['exports no block', { 'p.ts': 'export const a = 1' }, 2, /plugin \.\/p\.ts exports no block/],
  ['misnames its block', { 'p.ts': esm('MyBlock') }, 2, /plugin \.\/p\.ts failed to load: .*kebab-case/],
  [
    'clashes with rxsdr',
    { 'p.ts': esm('l-mmse') },
    2,
    /plugin \.\/p\.ts defines `l-mmse`, but rxsdr itself has `lmmse`/,
  ],
  [
    'clashes with a plugin',
    { 'p.ts': esm('first') },
    2,
    /plugin \.\/p\.ts defines `first`, but plugin \.\/first\.ts has/,
  ],
  [
    'throws as it runs',
    { 'p.ts': esm('p', '() => { throw "odd" }') },
    1,
    /block `p` \(from plugin \.\/p\.ts\) failed: odd/,
  ],
  [
    'has a bug',
    { 'p.ts': esm('p', '(frame) =>\n frame.signal.shape') },
    1,
    /\.\/p\.ts\) failed: Cannot read .* \(line 3\)/,
  ],
  [
    'has a bug inside a chain',
    {
      'p.ts': `import { defineBlock, defineChain } from 'rxsdr';
        const inner = ${pass('inner', '(frame) => frame.signal.shape')};
        export default defineChain({ type: 'p', summary: '', blocks: () => [inner()] });`,
    },
    1,
    /\.\/p\.ts\) failed: block `inner` failed: Cannot read .* \(line 2\)/,
  ],
  ['awaits', { 'p.ts': esm('p', 'async () => ({})') }, 1, /\.\/p\.ts\) failed: it returned a promise/],
  [
    'gives a malformed signal',
    { 'p.ts': esm('p', '() => ({ signal: [1] })') },
    1,
    /\.\/p\.ts\) failed: its `signal` is not/,
  ],
  ['misspells a key', { 'p.ts': esm('p', '() => ({}), statefull: true') }, 2, /did you mean `stateful`\? \(line 2\)/],
  ['gives a word for a list', { 'p.ts': esm('p', '() => ({}), uses: "signal"') }, 2, /`uses` as a list/],
])('a plugin that %s is named', async (_, files, status, message) => {
  const folder = project({ 'first.ts': esm('first'), ...files }, ['./first.ts', './p.ts'], ['p']);
  const outcome = await rxsdr(['run', folder]);
  expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(outcome.stderr).not.toMatch(/^\s+at /m);
});

test.each([
  ['start: () => 0, add: (count) => count + 1', 'its `add` returned a new tally'],
  ['add: ({ count }) => ({ count: count + 1 })', 'its `add` returned a new tally'],
  ['start: () => [], add: (list) => [...list, 1]', 'its `add` returned a new tally'],
  ['merge(earlier, later) { earlier.count += later.count }', 'its `merge` must return the joined tally'],
])('a sink with `%s` fails instead of losing its frames', async (slip, message) => {
  const files = {
    'p.ts': `import { defineBlock } from 'rxsdr';
      export default defineBlock({ kind: 'sink', type: 'p', summary: '', needs: [], result: (tally) => tally,
        start: () => ({ count: 0 }), add: (tally) => tally.count++, merge: (earlier) => earlier, ...{ ${slip} } });`,
    'flowgraph.yaml': '{ plugins: p.ts, blocks: { tx: symbols, p: p }, connect: tx->p }',
  };
  const outcome = await rxsdr(['run', project(files, [], []), '--workers', '1']);
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
