import { take } from 'rxjs';
import { amplifier, awgn, dcOffset, errors, jammer, lmmse, multipath, nopeCg, symbols, userGains, zf } from 'rxsdr';
import { ofdmDemodulator, ofdmEstimator, ofdmModulator, ofdmPhaseTracker, ofdmSync } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { calibration } from '../equalizers/support.js';
import { collect, decibels, joined, onAir, pieces } from './support.js';

const tone = (cyclesPerSample, powerDb, more = {}) =>
  jammer({ waveform: 'tone', cyclesPerSample, powerDb, continuous: true, ...more });

/** Otherwise a jammer's level follows each frame's fading. */
const steady = { inputPower: 0.2 };

async function warningsOf(block, input) {
  const warnings = [];
  await runBlock(block, {}, { input: await collect(input), onWarning: (_, message) => warnings.push(message) });
  return warnings;
}

test.each([
  ['lmmse', {}, lmmse],
  ['nope-cg', {}, nopeCg],
  ['users 15 dB apart', { gainsDb: [0, 15] }, zf],
  ['one antenna', { users: 1, antennas: 1, channel: { delaySamples: [0], powersDb: [0] }, snrDb: 50 }, lmmse],
  ['256-QAM, too dense to decide', { modulation: '256qam' }, lmmse],
  ['an unstated modulation', { told: false }, lmmse],
  ['normalize: false', { estimator: { normalize: false } }, lmmse],
])("the variance includes an amplifier's distortion: %s", async (_, link, equalizer) => {
  const {
    users = 2,
    antennas = 8,
    modulation = '16qam',
    gainsDb = 0,
    snrDb = 30,
    told = true,
    channel,
    estimator,
  } = link;
  const sent = symbols({ users, carriers: 48, length: 20, modulation }).pipe(
    take(8),
    ofdmModulator(),
    amplifier({ backoffDb: 3 }),
  );
  const air = sent.pipe(userGains({ gainsDb }), multipath({ antennas, ...channel }), awgn({ snrDb }));
  const bursts = await collect(air.pipe(ofdmSync(), ofdmDemodulator()));
  const input = bursts.map((burst) => (told ? burst : { ...burst, modulation: undefined }));
  const tracked = await runBlock(
    ofdmPhaseTracker,
    {},
    { input: await runBlock(ofdmEstimator, estimator ?? {}, { input }) },
  );
  const ratios = calibration(await runBlock(equalizer, {}, { input: tracked }));
  for (const ratio of ratios) expect(Math.abs(decibels(ratio))).toBeLessThan(2);
});

test.each([
  ['a tone in the guard band', 1e-3, [tone(0.46, 0)]],
  ['a strong tone in the guard band', 1e-3, [tone(-0.47, 30)]],
  ['a weak tone, which stays on its subcarrier', 1 / 48, [tone(0.2, -15)]],
  ['a tone in the band', 5e-3, [tone(0.13, 10)]],
  ['a tone on a subcarrier', 0.025, [tone(0.25, 0)]],
  ['a tone beside DC', 5e-3, [tone(0.004, 0)]],
  ['strong DC', 1e-3, [dcOffset({ amplitudePercent: 500 })]],
  [
    'three tones and DC',
    5e-3,
    [tone(0.46, 10, steady), tone(-0.21, 10, steady), tone(0.07, 15, steady), dcOffset({ amplitudePercent: 100 })],
  ],
  ['a tone that moves with each burst', 0.01, [tone(0.46, 0, { continuous: false })]],
])('sync is not misled by %s', async (_, most, spurs) => {
  const receiver = [ofdmSync(), ofdmDemodulator(), ofdmEstimator(), ofdmPhaseTracker(), lmmse()];
  const input = await collect(onAir({ bursts: 10, users: 1, offset: 0.002 }).pipe(...spurs, ...receiver));
  expect(input.filter(({ burst }) => burst)).toHaveLength(10);
  expect((await runBlock(errors, {}, { input })).ser).toBeLessThan(most);
});

test('tones are named, and taken out alike in frames of any length', async () => {
  const air = onAir({ bursts: 3 }).pipe(tone(0.3, 5));
  expect(await warningsOf(ofdmSync, air)).toEqual([expect.stringContaining('tones')]);
  const stream = joined(await collect(air));
  const found = async (length) =>
    (await runBlock(ofdmSync, { users: 2, symbols: 10 }, { input: pieces(stream, length), onWarning() {} })).map(
      ({ signal }) => signal,
    );
  expect(await found(97)).toEqual(await found(5000));
});

test.each([
  [[0, 16], [0, 0], 0],
  [[0, 3, 9], [0, -4, -10], 0],
  [[0, 18], [0, -3], 1],
  [[0, 2, 40], [0, -3, -15], 1],
  [[...Array(30).keys()], Array.from({ length: 30 }, (_, delay) => -delay / 2), 1],
])('echoes at %j give a warning if they outlast the prefix', async (delaySamples, powersDb, count) => {
  const input = onAir({ bursts: 5, channel: { delaySamples, powersDb } }).pipe(ofdmSync(), ofdmDemodulator());
  expect(await warningsOf(ofdmEstimator, input)).toEqual(
    Array(count).fill(expect.stringContaining('outlast the prefix')),
  );
});
