import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { addFrame, intervalOf, noBursts } from '../../../blocks/sinks/shared/bursts.js';

/** QPSK on two Rayleigh branches of mean power 1/2 each, by Craig's formula with the gain's moment generating function. */
function exactRates(snrDb) {
  const craig = (end) => {
    const steps = 2000;
    const terms = Array.from(
      { length: steps },
      (_, i) => (1 + 10 ** (snrDb / 10) / 4 / Math.sin(((i + 0.5) * end) / steps) ** 2) ** -2,
    );
    return (terms.reduce((sum, term) => sum + term) * end) / steps / Math.PI;
  };
  return { ser: craig(0.75 * Math.PI), ber: craig(0.5 * Math.PI) };
}

async function overSeeds(snrDbs, stop) {
  const blocks = {
    tx: { type: 'symbols', length: 256 },
    channel: { type: 'rayleigh', antennas: 2 },
    noise: { type: 'awgn', snrDb: 0 },
    mrc: 'mrc',
    ser: 'errors',
  };
  const flowgraph = {
    blocks,
    connect: ['tx -> channel -> noise -> mrc -> ser'],
    sweep: { 'noise.snrDb': snrDbs },
    stop,
  };
  const runs = [];
  for (let seed = 0; seed < 200; seed++) runs.push(await runFlowgraph({ ...flowgraph, seed }, { workers: 1 }));
  return snrDbs.map((_, p) => runs.map(({ points }) => points[p].sinks.ser.mrc));
}

const coverage = (results, rate, snrDb) => {
  const exact = exactRates(snrDb)[rate];
  return (
    results.filter(({ [`${rate}Interval`]: [low, high] }) => low <= exact && exact <= high).length / results.length
  );
};

test('over 200 seeds the intervals cover the exact rates, and are about as wide as the estimates scatter', async () => {
  const snrDbs = [5, 10, 20];
  const bySnr = await overSeeds(snrDbs, { frames: 200 });
  for (const rate of ['ser', 'ber']) {
    snrDbs.forEach((snrDb, p) => expect(coverage(bySnr[p], rate, snrDb)).toBeGreaterThanOrEqual(0.9));
  }
  for (const p of [0, 1]) {
    const mean = (of) => bySnr[p].reduce((sum, result) => sum + of(result), 0) / 200;
    const scatter = Math.sqrt(mean(({ ser }) => (ser - exactRates(snrDbs[p]).ser) ** 2));
    expect(mean(({ serInterval: [low, high] }) => high - low)).toBeLessThan(1.3 * 3.92 * scatter);
  }
});

test.each([{ frames: 5 }, { errors: 100 }])('they cover with few frames and few bursts too: %j', async (stop) => {
  const [low, high] = await overSeeds([5, 15], stop);
  expect(coverage(low, 'ser', 5)).toBeGreaterThanOrEqual(0.9);
  expect(coverage(high, 'ser', 15)).toBeGreaterThanOrEqual(0.9);
});

function singleTrials(errors, frames) {
  const bursts = noBursts();
  for (let frame = 0; frame < frames; frame++) addFrame(bursts, Number(frame < errors), 1);
  return intervalOf(bursts, errors, frames, frames);
}

// From scipy.stats.binomtest(errors, frames).proportion_ci().
test.each([
  [0, 1000, 0, 0.003682],
  [10, 1000, 0.004806, 0.018313],
  [50, 100, 0.39832, 0.60168],
  [100, 100, 0.96378, 1],
])('%i errors in %i frames of one symbol give the Clopper–Pearson interval', (errors, frames, ...ends) => {
  singleTrials(errors, frames).forEach((end, i) =>
    expect(Math.abs(end - ends[i])).toBeLessThanOrEqual(0.005 * ends[i]),
  );
});

test('no frame gives no interval', () => expect(singleTrials(0, 0)).toBeNull());
