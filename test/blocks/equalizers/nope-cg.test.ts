import { awgn, lmmse, nopeCg, rayleigh, symbols, userGains } from 'rxsdr';
import { kernelsFor, runBlock } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';
import { applied, backends, collect, expectRatio, expectSamples, mean } from '../../support/frames.js';
import { lacksPublicData, publicData } from '../../support/machine.js';
import { calibration, link, scaled, serOf } from './support.js';

const received = (antennas, users, { snrDb = 15, correlation = 0, spreadDb = 0, ...sent } = {}) =>
  symbols({ users, modulation: '16qam', ...sent }).pipe(
    userGains({ spreadDb }),
    rayleigh({ antennas, correlation }),
    awgn({ snrDb }),
  );

async function expectNearLmmse(chain, snrDb, frames, most = 1.1) {
  const [ours, theirs] = await serOf(chain, snrDb, frames, ['nope-cg', 'lmmse']);
  expect(theirs).toBeGreaterThan(0);
  expect(ours / theirs).toBeLessThan(most);
}

test('it is given the signal and the channel, and nothing else', () => {
  expect(nopeCg.definition.needs).toEqual(['signal', 'channel']);
  expect(nopeCg.definition.uses).toBeUndefined();
});

describe.each(backends)('on %s', (backend) => {
  test('with many columns it finds N0/Ex, and is then L-MMSE', async () => {
    const [frame] = await collect(
      received(13, 6, { length: 4000, power: 3, snrDb: 5, correlation: 0.8, spreadDb: 20 }),
      1,
    );
    const [ours, theirs] = [await applied(nopeCg(), frame, backend), await applied(lmmse(), frame, backend)];
    expectSamples(ours.estimate, theirs.estimate, 0.03);
    expectRatio(ours.variance, theirs.variance, 0.04);
  });

  test.each([
    [13, 5, 3],
    [67, 33, 1],
    [90, 47, 2],
  ])('%d×%d, T = %d does not depend on the scale of H or y, nor on the back end', async (antennas, users, length) => {
    const [{ channel, signal }] = await collect(received(antennas, users, { length, carriers: 3, spreadDb: 10 }), 1);
    const expected = await applied(nopeCg(), { channel, signal }, 'ts');
    for (const [gain, amplitude] of [
      [1, 1],
      [1e-12, 1],
      [1e6, 1],
      [1, 1e-12],
      [1, 1e6],
      [1e-12, 1e12],
      [1e6, 1e-12],
    ]) {
      const frame = { channel: scaled(channel, gain), signal: scaled(signal, gain * amplitude) };
      const { estimate, variance } = await applied(nopeCg(), frame, backend);
      expectSamples(scaled(estimate, 1 / amplitude), expected.estimate, 1e-3);
      expectRatio(
        variance.map((value) => value / amplitude ** 2),
        expected.variance,
        1e-3,
      );
    }
  });

  test.each([
    [13, 5, 1],
    [16, 16, 200],
    [256, 40, 1],
  ])('recovers %d×%d, T = %d without noise', async (antennas, users, length) => {
    const [frame] = await collect(received(antennas, users, { length, snrDb: 300, spreadDb: 30 }), 1);
    expectSamples((await applied(nopeCg(), frame, backend)).estimate, frame.symbols.values, 0.05);
  });
});

test('more iterations bring the estimate closer', async () => {
  const frames = received(128, 64, { snrDb: 30, carriers: 20 });
  let before = Infinity;
  for (const iterations of [1, 2, 4, 8, 16]) {
    const [{ estimate, symbols: sent }] = await collect(frames.pipe(nopeCg({ iterations })), 1);
    const error = mean(estimate.re.map((re, i) => (re - sent.values.re[i]) ** 2));
    expect(error).toBeLessThan(before);
    before = error;
  }
});

test.each(backends)('on %s it warns where the iterations limit the error, and only there', async (backend) => {
  const warningsAt = async (snrDb, iterations) => {
    const warnings = [];
    const onWarning = (_, message) => warnings.push(message);
    await runBlock(nopeCg, { iterations }, { input: received(128, 96, { snrDb }), frames: 10, backend, onWarning });
    return warnings;
  };
  expect(await warningsAt(60, 20)).toEqual([expect.stringContaining('`iterations` ran out')]);
  expect(await warningsAt(60, 96)).toEqual([]);
  expect(await warningsAt(20, 20)).toEqual([]);
});

describe('its SER is within 10% of L-MMSE', () => {
  const qam = { modulation: '16qam', carriers: 10 };
  test.each([
    ['128×96 at 4 dB', link(128, 96), 4, 100],
    ['128×96 at 8 dB', link(128, 96), 8, 200],
    ['128×96 at 14 dB', link(128, 96), 14, 2000],
    ['64×16 with unequal gains', link(64, 16, { ...qam, spreadDb: 20 }), 20, 100],
    ['64×16 at correlation 0.7', link(64, 16, { ...qam, correlation: 0.7 }), 18, 200],
    ['64×16 at correlation 0.9', link(64, 16, { ...qam, correlation: 0.9 }), 22, 200],
    ['64×16 at correlation 0.99', link(64, 16, { ...qam, correlation: 0.99 }), 30, 200],
    [
      '128×32 at correlation 0.9, with unequal gains',
      link(128, 32, { ...qam, correlation: 0.9, spreadDb: 20 }),
      26,
      50,
    ],
    [
      '64×32 Rician',
      { tx: { type: 'symbols', users: 32, carriers: 10 }, channel: { type: 'rician', antennas: 64, kFactorDb: 10 } },
      12,
      100,
    ],
    ['8×2 with 46 columns', link(8, 2, { ...qam, length: 46 }), 14, 30],
    ['8×12, overloaded', link(8, 12, { carriers: 10 }), 20, 100],
  ])('%s', (_, chain, snrDb, frames) => expectNearLmmse(chain, snrDb, frames));
});

test.each(backends)('on %s a dominant mode is solved in full, or warned of', async (backend) => {
  const [frame] = await collect(received(64, 24, { carriers: 30 }), 1);
  const loud = Float32Array.from({ length: 30 * 64 }, (_, row) => (row % 64 ? 1 : 30));
  const kernels = kernelsFor(backend);
  const channel = kernels.scaleRows(frame.channel, loud);
  const signal = kernels.add(
    frame.signal,
    kernels.multiply(kernels.add(channel, frame.channel, -1), frame.symbols.values),
  );
  const input = [{ ...frame, channel, signal }];
  const errorOf = async (block, params, onWarning) => {
    const [{ estimate }] = await runBlock(block, params, { input, backend, onWarning });
    return mean(kernels.rowEnergies(kernels.add(estimate, frame.symbols.values, -1)));
  };
  const warnings = [];
  const onWarning = (_, message) => warnings.push(message);
  expectRatio(await errorOf(nopeCg, {}, onWarning), await errorOf(lmmse, {}), 0.03);
  expect(warnings).toEqual([]);
  await errorOf(nopeCg, { iterations: 4 }, onWarning);
  expect(warnings).toHaveLength(1);
});

test('it has no floor where NOPE has one', async () => {
  const [ours, published] = await serOf(link(128, 96), 22, 1500, ['nope-cg', 'nope']);
  expect(ours).toBe(0);
  expect(published).toBeGreaterThan(0);
});

test.each([
  [64, 16, { correlation: 0.9, snrDb: 22 }],
  [128, 32, { correlation: 0.9, snrDb: 22 }],
  [128, 32, { correlation: 0.7, snrDb: 10, spreadDb: 20, power: 4 }],
  [128, 96, { snrDb: 10 }],
])('at %d×%d with %o, each user’s variance is within a fifth of the measured one', async (antennas, users, options) => {
  const ratios = calibration(
    await collect(received(antennas, users, { ...options, carriers: 10 }).pipe(nopeCg()), 100),
  );
  expectRatio(
    ratios,
    ratios.map(() => 1),
    0.2,
  );
});

test.skipIf(lacksPublicData()).each([
  ['mean', 15],
  ['user', 10],
  ['none', 110],
])('on the Berlin channels with normalize: %s, its SER is within 10%% of L-MMSE', (normalize, snrDb) => {
  const path = publicData('channels/berlin/BERLIN_UMa_NLOS.mat');
  const channel = { type: 'channel-file', path, variable: 'H', axes: ['antenna', 'position'], normalize };
  return expectNearLmmse({ tx: { type: 'symbols', users: 8 }, channel }, snrDb, 20_000);
});
