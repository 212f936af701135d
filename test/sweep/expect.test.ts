import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { defineBlock } from '../../src/api.js';
import { allBlocks } from '../../src/catalogue-node.js';
import { planWithFiles } from '../../src/graph/node/prepare.js';
import { parseFlowgraph } from '../../src/graph/parse.js';
import { junitOf } from '../../src/report/junit.js';
import { messagesOf, verdictsOf } from '../../src/sweep/expect.js';

const unmetExpectations = (plan, { points }) => messagesOf(plan, verdictsOf(plan, points), 'unmet');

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
  ['ser.v1.2.ser < 2 * ser.v1.2.sre', 'has no metric `sre`'],
  ['ser.v1.2.ser < two * ser.v1.2.ser', '`the factor` must be'],
  ['ser.v1.2.ser < 1 at noise.snrDb > 5', 'no point at which'],
  ['ser.v1.2.ser < 1 at noise.snrDb = 5, 6', 'noise.snrDb is 6'],
  ['ser.v1.2.ser < 1 at tx.users = 2', 'not one swept key'],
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

// On 4×4, zero forcing makes more errors than L-MMSE at 10 dB, and neither makes any at 80 dB.
const judged = (...lines) =>
  runFlowgraph(
    {
      blocks: {
        tx: { type: 'symbols', users: 4 },
        h: { type: 'rayleigh', antennas: 4 },
        noise: 'awgn',
        zf: 'zf',
        lmmse: 'lmmse',
        ser: 'errors',
      },
      connect: ['tx -> h -> noise -> zf -> ser', 'noise -> lmmse -> ser'],
      sweep: { 'noise.snrDb': [10, 80] },
      stop: { frames: 300 },
      expect: lines,
    },
    { workers: 1 },
  );

test.each([
  ['ser.lmmse.ser < 0.9 * ser.zf.ser', ['met', 'undecided']],
  ['ser.zf.ser > ser.lmmse.ser', ['met', 'undecided']],
  ['ser.zf.ser <= ser.lmmse.ser * 1.1', ['unmet', 'met']],
  ['ser.zf.ser < ser.lmmse.ser + 0.5 at snrDb <= 20', ['met']],
  ['ser.lmmse.perUser.mse < ser.zf.perUser.mse at noise.snrDb = 10', ['met']],
  ['ser.zf.serInterval[1] < 1e-3', ['unmet', 'undecided']],
  ['ser.zf.serInterval[1] < 0.02 at noise.snrDb != 10', ['met']],
  ['ser.zf.ser > 0', ['met', 'unmet']],
])('%s is %s', async (line, verdicts) => {
  expect((await judged(line)).expectations[0].points.map(({ verdict }) => verdict)).toEqual(verdicts);
});

test('an undecided gate says how many frames it needs, and is skipped in JUnit unless strict', async () => {
  const results = await judged('ser.zf.serInterval[1] < 1e-3 at snrDb = 80');
  // 1 − 0.025^(1/n) falls below 1e-3 at n = 3688.
  expect(results.expectations[0].points[0].framesNeeded).toBe(3700);
  expect(junitOf(results, false)).toMatch(/name="ser.zf.serInterval\[1\] &lt; 1e-3[^]*failures="0" skipped="1"/);
  expect(junitOf(results, true)).toContain('<failure message="undecided: no error in 300 frames');
});
