import { expect, test } from 'vitest';
import { defineBlock } from '../../src/api.js';
import { allBlocks } from '../../src/catalogue-node.js';
import { planWithFiles } from '../../src/graph/node/prepare.js';
import { parseFlowgraph } from '../../src/graph/parse.js';
import { unmetExpectations } from '../../src/sweep/expect.js';

const late = defineBlock({
  kind: 'sink',
  type: 'late',
  summary: 'Has a mean only once it has frames.',
  needs: [],
  start: () => ({ count: 0 }),
  add: (tally) => void tally.count++,
  result: ({ count }) => (count ? { count, mean: 1 } : { count }),
});

const planWith = (line) =>
  planWithFiles(
    parseFlowgraph(
      `blocks: { tx: { type: symbols, users: 2 }, noise: { type: awgn, snrDb: 0 }, v1.2: direct, ser: errors, more: late }
connect: [tx -> noise -> v1.2 -> ser, noise -> more]
sweep: { noise.snrDb: [5] }
expect:
  - ${line}`,
      'link.yaml',
    ),
    { registry: allBlocks.with([late], 'late.js') },
  );

test.each([
  ['ser.v1.2.ser 0.1', 'one comparison'],
  ['0 < ser.v1.2.ser < 0.1', 'one comparison'],
  ['ser.v1.2.ser => 0.1', 'one comparison'],
  ['ser.v1.2.ser < 0,1', 'ambiguous'],
  ['ser.v1.2.ser < 1%', 'must be a finite number'],
  ['sre.v1.2.ser < 1', 'no sink named `sre`'],
  ['ser.noise.ser < 1', 'none named `noise`; choose from v1.2'],
  ['ser.v1.2.SER < 1', 'did you mean `ser`?'],
  ['ser.v1.2.perUser.mes[0] < 1', '`ser.v1.2.perUser` has no metric `mes`'],
  ['ser.v1.2.perUser.ser[2] < 1', 'no user 2 among 2'],
  ['ser.v1.2.perUser.ser.length < 1', 'is a list'],
  ['ser.v1.2 < 1', 'add a metric'],
  ['more.noise.cont > 1', 'did you mean `count`?'],
])('%s is refused before the run', async (line, message) => {
  const { name, message: printed } = await planWith(line).catch((error) => error);
  expect(name).toBe('InputError');
  expect(printed).toMatch(/^link.yaml:5: /);
  expect(printed).toContain(message);
});

const measured = { ser: 0.10000001, ber: null, symbolErrors: 0, perUser: { ser: [0.05, 0.15], ber: [] } };
const point = { params: { 'noise.snrDb': 5 }, frames: 9, sinks: { ser: { 'v1.2': measured }, more: { noise: {} } } };

test.each([
  'ser.v1.2.ser<2e-1',
  'ser.v1.2.ser ≥ 0.1',
  'ser.v1.2.symbolErrors == 0',
  'ser.v1.2.perUser.ser[0] <= 0.05',
  'ser.v1.2.perUser.ser > −1',
])('%s is met', async (line) => {
  expect(unmetExpectations(await planWith(line), { points: [point] })).toEqual([]);
});

test.each([
  ['ser.v1.2.ser < 0.01', 'measured 0.1'],
  ['ser.v1.2.ser <= 0.1', 'measured 0.10000001'],
  ['ser.v1.2.perUser.ser < 0.1', 'measured 0.15 at [1]; 1 of 2 entries miss'],
  ['ser.v1.2.perUser.ber < 1', 'measured []'],
  ['ser.v1.2.ber != 1', 'nothing was measured'],
  ['more.noise.mean < 2', 'nothing was measured'],
])('%s is not met', async (line, found) => {
  const skipped = { params: { 'noise.snrDb': 7 }, frames: 0, sinks: {} };
  expect(unmetExpectations(await planWith(line), { points: [point, skipped] })).toEqual([
    `link.yaml:5: \`${line}\` is not met at noise.snrDb = 5: ${found}`,
    `link.yaml:5: \`${line}\` is not met at noise.snrDb = 7: no frame was run`,
  ]);
});
