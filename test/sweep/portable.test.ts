import { runFlowgraph } from 'rxsdr';
import { runFlowgraph as runInNode } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { link } from '../monitor/support.js';

const flowgraph = { ...link, stop: { errors: 50, frames: 40 } };

test('the portable run counts what the one of Node.js counts', async () => {
  const { points, complete } = await runFlowgraph(flowgraph);
  expect(complete).toBe(true);
  expect(points).toEqual((await runInNode(flowgraph, { workers: 1 })).points);
});

test('it refuses what only Node.js can do', async () => {
  await expect(runFlowgraph({ ...flowgraph, plugins: ['./mine.ts'] })).rejects.toThrow('rxsdr/node');
  await expect(runFlowgraph(flowgraph, { out: 'folder' })).rejects.toThrow('`out` needs Node.js');
});
