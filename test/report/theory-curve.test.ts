import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { parseFlowgraph } from '../../src/graph/parse.js';
import { theoryFor } from '../../src/report/theory-curve.js';
import { runFlowgraph } from '../../src/sweep/run.js';

/** Blocks in a row, the last of them named `last`, and an `errors` sink. */
function chain(...entries) {
  const names = entries.map((_, i) => (i === entries.length - 1 ? 'last' : `b${i}`));
  const blocks = entries.map((entry, i) => `${names[i]}: { type: ${entry} }`);
  return parseFlowgraph(`{ blocks: { ${blocks.join(', ')}, ser: errors }, connect: [${names.join(' -> ')} -> ser] }`);
}

const large = ['symbols, users: 96', 'rayleigh, antennas: 128', 'awgn, snrDb: 10'];
const small = ['symbols, users: 2, carriers: 500', 'rayleigh, antennas: 4'];

test.each([
  [
    'AWGN formula',
    'symbols, length: 1000, modulation: 16qam, power: 4',
    'awgn, noisePower: 0.3',
    'awgn, snrDb: 15',
    'direct',
  ],
  ['fading average', ...small, 'awgn, snrDb: 3, reference: antenna', 'zf'],
  ['fading average', ...small, 'awgn, snrDb: 8', 'mismatch, noisePowerDb: 9', 'mrc'],
  [
    'fading average',
    small[0],
    'user-gains, spreadDb: 6',
    'user-gains, gainsDb: [-2, 1]',
    small[1],
    'awgn, snrDb: 8',
    'lmmse',
  ],
  ['fading average', ...small, 'awgn, snrDb: 5', 'mismatch, noisePowerDb: 7, signalPowerDb: 7', 'lmmse'],
  ['large-system limit', 'symbols, users: 64, length: 16', ...large.slice(1), 'mismatch, noisePowerDb: 12', 'lmmse'],
  ['state evolution', 'symbols, users: 64, length: 16', ...large.slice(1), 'nope, iterations: 2'],
])('the %s agrees with a run (%#)', async (basis, ...entries) => {
  const { flowgraph, points } = await runFlowgraph({ ...chain(...entries), stop: { frames: 150 } }, { workers: 1 });
  const predicted = theoryFor(flowgraph, {}, 'last', allBlocks);
  expect(predicted.basis).toBe(basis);
  for (const metric of ['ser', 'ber', 'mse']) {
    expect(Math.abs(points[0].sinks.ser.last[metric] / predicted[metric] - 1), metric).toBeLessThan(0.06);
  }
});

test('swept values, links and switches decide the prediction', () => {
  const flowgraph = chain(...large, 'quantizer, bits: 2', 'awgn, snrDb: { follows: b2.snrDb }', 'nope');
  const swept = { 'b2.snrDb': 10 * Math.log10(20), 'last.iterations': 1 };
  // One iteration is MRC, N0 + β, and each awgn block adds 0.05.
  expect(theoryFor(flowgraph, { ...swept, 'b3.enabled': false }, 'last', allBlocks).mse).toBeCloseTo(0.85, 12);
  expect(
    theoryFor(flowgraph, { ...swept, 'b3.enabled': false, 'b4.enabled': false }, 'last', allBlocks).mse,
  ).toBeCloseTo(0.8, 12);
  expect(theoryFor(flowgraph, { ...swept, 'b3.enabled': true }, 'last', allBlocks)).toBeUndefined();
});

test('ZF without a spare antenna has error rates but no mean squared error', () => {
  const predicted = theoryFor(
    chain('symbols, modulation: bpsk', 'rayleigh, antennas: 1', large[2], 'zf'),
    {},
    'last',
    allBlocks,
  );
  expect(predicted.ser).toBeCloseTo((1 - Math.sqrt(10 / 11)) / 2, 6);
  expect(predicted).not.toHaveProperty('mse');
});

test.each([
  ['correlated antennas', large[0], 'rayleigh, antennas: 128, correlation: 0.5', large[2], 'lmmse'],
  ['noise before the channel', large[0], large[2], large[1], 'lmmse'],
  ['no noise', large[0], large[1], 'awgn, snrDb: 10, enabled: false', 'lmmse'],
  ['random gains', large[0], 'user-gains, shadowingDb: 4', large[1], large[2], 'lmmse'],
  ['plain NOPE on unequal gains', large[0], 'user-gains, spreadDb: 4', large[1], large[2], 'nope'],
  ['NOPE on a small array', ...small, large[2], 'nope'],
  ['a wrong power on a small array', ...small, large[2], 'mismatch, signalPowerDb: 3', 'lmmse'],
  ['MMSE-AMP with a wrong power', ...large, 'mismatch, signalPowerDb: 3', 'mmse-amp'],
  ['one QAM interferer', 'symbols, users: 2, modulation: 16qam', small[1], large[2], 'mrc'],
  ['a nonlinear equalizer', ...large, 'ep'],
  ['a channel that is not equalized', 'symbols', 'rayleigh, antennas: 1', large[2], 'direct'],
  ['a recording', 'recording, path: a.sigmf', large[2], 'direct'],
])('there is none for %s', (_, ...entries) => {
  expect(theoryFor(chain(...entries), {}, 'last', allBlocks)).toBeUndefined();
});
