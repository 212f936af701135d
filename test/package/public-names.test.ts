// Users' programs and files depend on these names. Adding one is a promise; removing one breaks them.
import { join } from 'node:path';
import { loadFlowgraph, runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { root } from '../support/cli.js';

test('the entry points export the names on record', async () => {
  const entries = {
    rxsdr: await import('rxsdr'),
    'rxsdr/node': await import('rxsdr/node'),
    'rxsdr/testing': await import('rxsdr/testing'),
  };
  const lines = Object.entries(entries).flatMap(([entry, names]) =>
    Object.keys(names)
      .sort()
      .map((name) => `${entry} ${name}\n`),
  );
  await expect(lines.join('')).toMatchFileSnapshot('../fixtures/public/exports.txt');
});

test('the blocks and their parameters have the names on record', async () => {
  const lines = allBlocks.definitions.map(({ type, params }) => `${[type, ...Object.keys(params).sort()].join(' ')}\n`);
  await expect(lines.join('')).toMatchFileSnapshot('../fixtures/public/blocks.txt');
});

test('a flowgraph of version 1 runs as it did', async () => {
  const { points } = await runFlowgraph(await loadFlowgraph(join(root, 'test/fixtures/flowgraphs/version-1.yaml')));
  const lines = points.map(({ params, frames, sinks }) => {
    const counts = Object.entries(sinks.ser).map(([series, { symbolErrors }]) => `${series} ${symbolErrors}`);
    return `${JSON.stringify(params)} frames ${frames} ${counts.join(' ')}\n`;
  });
  await expect(lines.join('')).toMatchFileSnapshot('../fixtures/flowgraphs/version-1.txt');
});
