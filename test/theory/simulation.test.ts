// Theory against simulation, at sizes where the large-system limit should hold.
import { expect, test } from 'vitest';
import { runFlowgraph } from '../../src/sweep/run.js';
import { theory } from '../../src/theory/public.js';

/** Sends QPSK of power 1 through `before`, the fading, noise and `after`; gives the last block's MSE at each point. */
async function measuredMse({ antennas, users, noisePower, before = {}, after, sweep }) {
  const blocks = {
    tx: { type: 'symbols', users, length: 8 },
    ...before,
    channel: { type: 'rayleigh', antennas },
    noise: { type: 'awgn', noisePower },
    ...after,
    error: { type: 'errors' },
  };
  const flowgraph = { blocks, connect: [Object.keys(blocks).join(' -> ')], sweep, stop: { frames: 24 } };
  const { points } = await runFlowgraph(flowgraph, { workers: 1 });
  return points.map(({ sinks }) => sinks.error.equalizer.mse);
}

// Each mean is over at least 28,000 errors, so its own deviation is about 0.6%.
const expectWithinTwoPerCent = (measured, predicted) => {
  expect(measured).toHaveLength(predicted.length);
  measured.forEach((value, i) => expect(Math.abs(value / predicted[i] - 1), `point ${i}`).toBeLessThan(0.02));
};

const sweep = { 'equalizer.iterations': { from: 1, to: 8, step: 1 } };

test.each(['nope', 'mmse-amp'])('each iteration of %s has the error of state evolution', async (type) => {
  const measured = await measuredMse({
    antennas: 512,
    users: 384,
    noisePower: 0.1,
    after: { equalizer: { type } },
    sweep,
  });
  expectWithinTwoPerCent(measured, theory.stateEvolution({ ratio: 0.75, noisePower: 0.1 }, 8));
});

test('each iteration of nope-robust has the error of state evolution with unequal gains', async () => {
  const gainsDb = Array.from({ length: 256 }, (_, user) => (user % 2 ? 3 : -3));
  const gains = [10 ** -0.3, 10 ** 0.3];
  const measured = await measuredMse({
    antennas: 512,
    users: 256,
    noisePower: 0.1,
    before: { gains: { type: 'user-gains', gainsDb } },
    after: { equalizer: { type: 'nope-robust' } },
    sweep,
  });
  const variances = theory.stateEvolution({ ratio: 0.5, noisePower: 0.1, gains }, 8);
  expectWithinTwoPerCent(
    measured,
    variances.map((variance) => (variance / gains[0] + variance / gains[1]) / 2),
  );
});

test('lmmse with a wrong signal power has the error of the coupled equations', async () => {
  const powers = [0.178, 1, 10];
  const measured = await measuredMse({
    antennas: 500,
    users: 150,
    noisePower: 0.5,
    after: { belief: { type: 'mismatch' }, equalizer: { type: 'lmmse' } },
    sweep: { 'belief.signalPowerDb': powers.map((power) => 10 * Math.log10(power)) },
  });
  const variances = powers.map((assumedSignalPower) =>
    theory.errorVariance('lmmse', { ratio: 0.3, noisePower: 0.5, assumedSignalPower }),
  );
  expectWithinTwoPerCent(measured, variances);
});
