import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { tolerancesJson } from '../../src/tolerance/metric.js';
import { prepareStudy } from '../../src/tolerance/prepare.js';
import { runStudy } from '../../src/tolerance/run.js';

const links = {
  plain: {
    blocks: {
      tx: { type: 'symbols', length: 500 },
      noise: { type: 'awgn' },
      direct: 'direct',
      ser: 'errors',
      evm: 'evm',
    },
    connect: ['tx -> noise -> direct -> ser', 'direct -> evm'],
  },
  blocks: {
    blocks: {
      tx: { type: 'bits', count: 20 },
      map: { type: 'mapper', modulation: 'qpsk' },
      noise: { type: 'awgn' },
      direct: 'direct',
      demap: 'demap',
      out: 'block-errors',
    },
    connect: ['tx -> map -> noise -> direct -> demap -> out'],
  },
};

// QPSK's BER is Q(√SNR): 1e-2 at 7.33 dB. Twenty bits are then wrong with a chance of 0.182.
test.each([
  ['plain', 'ber', 1e-2, 7.33, false],
  ['plain', 'evm', -15, 15, false],
  ['plain', 'ser.mse', 0.1, 10, false],
  ['blocks', 'bler', 0.182, 7.33, false],
  ['blocks', 'throughput', 2 * 0.818, 7.33, true],
])('on the %s link, %s reaches %s at %s dB', async (link, metric, target, snrDb, atLeast) => {
  const flowgraph = { ...links[link], stop: { frames: link === 'plain' ? 100 : 1500 } };
  const study = await prepareStudy(flowgraph, allBlocks, ['noise.snrDb=2..20'], metric);
  const [{ limits, measurements }] = JSON.parse(tolerancesJson(await runStudy(study, target, { workers: 1, atLeast })))
    .searches[0].series;
  expect(limits).toMatchObject([{ outcome: 'found', worse: 'lower' }]);
  expect(Math.abs(limits[0].estimate - snrDb)).toBeLessThan(0.3);
  expect(measurements[0]).toHaveProperty(study.metric.name);
});

test('an unknown metric is refused', async () => {
  await expect(prepareStudy(links.plain, allBlocks, ['noise.snrDb=2..20'], 'bler')).rejects.toThrow(
    'no sink has the metric `bler`',
  );
});
