import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { exampleNames } from '../../src/graph/node/load.js';
import { root, rxsdr } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

const examples = join(root, 'flowgraphs');

/** Whether a block takes a peer, or a file that is not shipped. */
const reachesOutside = ({ type, ...values }) =>
  Object.entries(allBlocks.find(type)?.params ?? {}).some(
    ([name, { kind, writes, address }]) =>
      address || (kind === 'path' && !writes && name in values && !existsSync(join(examples, values[name]))),
  );

const selfContained = [];
for (const name of exampleNames()) {
  if (!Object.values((await loadFlowgraph(name)).blocks).some(reachesOutside)) selfContained.push(name);
}

test.each(selfContained)('the example %s runs', async (name) => {
  const cwd = scratchFolder();
  cpSync(examples, cwd, { recursive: true });
  const { status, stdout, stderr } = await rxsdr(['run', `${name}.yaml`, '--set', 'stop.frames=2', '--json'], { cwd });
  // Two frames are too few to meet an `expect` line, which gives status 3.
  expect([0, 3], stderr).toContain(status);
  const { complete, points } = JSON.parse(stdout);
  expect(complete).toBe(true);
  expect(points.filter(({ frames }) => frames === 0)).toEqual([]);
});
