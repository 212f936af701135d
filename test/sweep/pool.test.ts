import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { planWithFiles } from '../../src/graph/node/prepare.js';
import { runJob } from '../../src/sweep/job.js';
import { runFlowgraph } from '../../src/sweep/run.js';
import { Pool } from '../../src/sweep/threads/pool.js';
import { takeSpare } from '../../src/sweep/threads/spares.js';
import { scratchFolder } from '../support/machine.js';
import { link, until } from './support.js';

test('a thread joins while this one is busy, loads the data itself, and stays for the next run', async () => {
  const path = join(scratchFolder(), 'saved.npz');
  const { tx, channel } = link.blocks;
  await runFlowgraph({
    blocks: { tx, channel, save: { type: 'save', path } },
    connect: ['tx -> channel -> save'],
    stop: { frames: 5 },
  });
  const file = { type: 'channel-file', path, variable: 'H', axes: ['draw', 'antenna', 'user'] };
  const plan = await planWithFiles({ ...link, blocks: { ...link.blocks, channel: file } }, { registry: allBlocks });
  const job = (frames) => ({ wiring: plan, backend: 'simd', points: plan.points, span: { firstFrame: 16, frames } });
  const ending = new AbortController();
  const hooks = { signal: ending.signal };
  const failures = [];
  const events = { onRoom: () => {}, onFailure: (error) => failures.push(error) };

  // The runs of other test files may have left threads.
  for (let spare; (spare = takeSpare(undefined));) await spare.end();
  const pool = new Pool(plan, 2, events);
  const endless = pool.run(job(undefined), hooks);
  expect([pool.capacity, pool.hasRoom]).toEqual([1, false]);
  await until(() => pool.hasRoom);
  expect((await pool.run(job(8), hooks)).outcomes).toEqual((await runJob(job(8), hooks)).outcomes);
  ending.abort();
  expect(await endless).toBeUndefined();
  await pool.close();

  const next = new Pool(plan, 2, events);
  expect(next.capacity).toBeGreaterThan(1);
  await next.close();
  expect(failures).toEqual([]);
});
