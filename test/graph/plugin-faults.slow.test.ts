import { expect, test } from 'vitest';
import { rxsdr } from '../support/cli.js';
import { esm, pass, project } from './plugin-project.js';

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
