import { lastValueFrom, take } from 'rxjs';
import {
  awgn,
  errors,
  lmmse,
  ofdmDemodulator,
  ofdmEstimator,
  ofdmModulator,
  ofdmPhaseTracker,
  ofdmSync,
  symbols,
  zf,
} from 'rxsdr';
import { checkBlock, runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { collect, decibels, onAir } from './support.js';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

test('least squares over two repeats errs by N0/2, which the noise power includes for each user', async () => {
  const sent = symbols({ users: 2, carriers: 48, power: 4 }).pipe(
    take(200),
    ofdmModulator(),
    awgn({ noisePower: 0.04 }),
  );
  const frames = await collect(sent.pipe(ofdmDemodulator(), ofdmEstimator({ smooth: false, normalize: false })));
  const identity = [1, 0, 0, 1];
  const error = frames.map(({ channel: { re, im } }) =>
    mean(re.map((x, i) => (x - identity[i % 4]) ** 2 + im[i] ** 2)),
  );
  expect(mean(error) / (0.04 / 4 / 2)).toBeCloseTo(1, 1);
  expect(mean(frames.map(({ noisePower }) => noisePower)) / (0.04 * (1 + 2 / 2))).toBeCloseTo(1, 1);
});

async function measure(link, { estimator = {}, tracker = {}, equalizer = zf } = {}) {
  const chain = [ofdmSync(), ofdmDemodulator(), ofdmEstimator(estimator), ofdmPhaseTracker(tracker), equalizer()];
  const frames = await collect(onAir({ bursts: 30, antennas: 8, snrDb: 20, ...link }).pipe(...chain));
  const { mse } = await runBlock(errors, {}, { input: frames });
  return { frames, mseDb: decibels(mse), varianceDb: decibels(mean(frames.map(({ variance }) => mean(variance)))) };
}

/** Zero forcing with a known Rayleigh channel: N0·B/(B − U). */
const knownChannelDb = decibels((0.01 * 8) / 6);

test.each([
  [false, 2.7, 3.3],
  [true, 0, 1.5],
])('with smooth: %s, estimation costs %d to %d dB, and the variance says so', async (smooth, least, most) => {
  const { mseDb, varianceDb } = await measure({}, { estimator: { smooth }, tracker: { modulation: 'qpsk' } });
  expect(mseDb - knownChannelDb).toBeGreaterThan(least);
  expect(mseDb - knownChannelDb).toBeLessThan(most);
  expect(Math.abs(varianceDb - mseDb)).toBeLessThan(0.5);
});

test('nothing in the chain puts a floor under the error', async () => {
  const link = { bursts: 3, snrDb: 200, offset: 0.003, source: { modulation: '1024qam', power: 9 } };
  expect((await measure(link, { tracker: { modulation: '1024qam' }, equalizer: lmmse })).mseDb).toBeLessThan(-100);
});

test('a wide band is smoothed in pieces', async () => {
  const link = { bursts: 10, carriers: 204, length: 2, modulator: { fftSize: 256 } };
  expect((await measure(link, { tracker: { modulation: 'qpsk' } })).mseDb - knownChannelDb).toBeLessThan(1.5);
});

test('the channel has a mean squared column norm of 1 at any gain', async () => {
  const [{ channel }] = (await measure({ bursts: 1, gainsDb: -60, snrDb: 100 })).frames;
  expect(8 * mean(channel.re.map((re, i) => re ** 2 + channel.im[i] ** 2))).toBeCloseTo(1, 1);
});

test("the tracker follows each user's own oscillator, better with decisions", async () => {
  const link = { bursts: 10, length: 46, userOffsets: [1.5e-4, -1.5e-4] };
  const mseDb = async (tracker) => (await measure(link, { tracker })).mseDb;
  const [fromPilots, withDecisions] = [await mseDb({}), await mseDb({ modulation: 'qpsk' })];
  expect(await mseDb({ enabled: false })).toBeGreaterThan(0);
  expect(fromPilots - knownChannelDb).toBeLessThan(2.5);
  expect(withDecisions).toBeLessThan(fromPilots - 0.2);
});

test('a silent user is named, and the other is decoded', async () => {
  const warnings = [];
  const input = onAir({ bursts: 2, gainsDb: [-100, 0] }).pipe(ofdmSync(), ofdmDemodulator());
  await runBlock(ofdmEstimator, {}, { input, onWarning: (_, message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringContaining('user 0')]);
  const { perUser } = await lastValueFrom(input.pipe(ofdmEstimator(), ofdmPhaseTracker(), zf(), errors()));
  expect(perUser.ser[1]).toBe(0);
});

test('the blocks keep the contract on both back ends', async () => {
  let input = symbols({ users: 2, carriers: 48, length: 3 });
  for (const block of [ofdmModulator, ofdmDemodulator, ofdmEstimator, ofdmPhaseTracker]) {
    await expect(checkBlock(block, {}, { input })).resolves.toBeUndefined();
    input = input.pipe(block());
  }
});
