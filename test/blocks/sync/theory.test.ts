import { loadFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { allBlocks } from '../../../src/catalogue-node.js';
import { theoryFor } from '../../../src/report/theory-curve.js';

test('the AWGN formula stands beside a link only once its clock and carrier are recovered', async () => {
  const link = await loadFlowgraph('single-carrier');
  const theoryBehind = (...types) => {
    const blocks = { ...link.blocks, ...Object.fromEntries(types.map((type) => [type, { type }])) };
    const connect = [['tx -> shape -> delay -> clock -> carrier -> noise', ...types].join(' -> ')];
    return theoryFor({ ...link, blocks, connect }, { 'noise.snrDb': 10 }, types.at(-1), allBlocks)?.ser;
  };
  // 2Q(√10) − Q(√10)²
  expect(theoryBehind('psk-receiver')).toBeCloseTo(1.5648e-3, 6);
  expect(theoryBehind('matched-filter', 'symbol-sync', 'carrier-sync')).toBeCloseTo(1.5648e-3, 6);
  expect(theoryBehind('matched-filter', 'symbol-sync', 'direct')).toBeUndefined();
});
