import { describe, expect, test } from 'vitest';
import {
  csiError,
  dcOffset,
  deadAntennas,
  distortionNoise,
  impulseNoise,
  jammer,
  multipath,
  rayleigh,
  symbols,
  userGains,
} from 'rxsdr';
import { checkBlock, kernelsFor, runBlock } from 'rxsdr/testing';
import { backends, collect, expectRatio, expectSamples, mean, powerOf } from '../../support/frames.js';
import { gaussian, mapped, minus, ones, part, signalOf, through, throughAll, turned } from './support.js';

/** Two streams, of the powers 1 and 9. */
const uneven = signalOf([1, 2, 40_000], (stream, time) => turned(stream ? 3 : 1, 0, time));
const streamPowers = (signal) => [0, 1].map((stream) => powerOf(part(signal, { stream })));
const added = async (block, params, signal, backend) => minus(await through(block, params, signal, backend), signal);
const deadOf = ({ re }) => [...re.keys()].filter((stream) => re[stream] === 0);

describe.each(backends)('%s', (backend) => {
  test("a DC offset is a share of each stream's RMS amplitude", async () => {
    const offset = await added(dcOffset, { amplitudePercent: 20, phaseDeg: 30 }, uneven, backend);
    expectSamples(
      offset,
      mapped(uneven, (_re, _im, stream) => turned(stream ? 0.6 : 0.2, 0, Math.PI / 6)),
      2e-6,
    );
  });

  test('distortion noise has the stated EVM in each stream', async () => {
    expectRatio(streamPowers(await added(distortionNoise, { evmPercent: 10 }, uneven, backend)), [0.01, 0.09], 0.02);
  });

  test('impulses hit the stated share of samples with the stated power, and leave the others alone', async () => {
    const impulses = await added(impulseNoise, { probability: [0.1, 0.5], powerDb: 20 }, uneven, backend);
    const hit = [0, 1].map((stream) => mean(part(impulses, { stream }).re.map((value) => Number(value !== 0))));
    expectRatio(hit, [0.1, 0.5], 0.05);
    expectRatio(streamPowers(impulses), [0.1 * 100, 0.5 * 900], 0.07);
  });

  test('a jammer is one plane wave, at the stated power over the signal', async () => {
    const wave = await added(jammer, { powerDb: 6, angleDeg: 30 }, ones([1, 5, 20_000]), backend);
    expectRatio(powerOf(wave), 10 ** 0.6, 0.025);
    expectSamples(
      wave,
      signalOf(wave.shape, (stream, time) => turned(wave.re[time], wave.im[time], (stream * Math.PI) / 2)),
      1e-5,
    );
  });

  test("a jammer's tone has the stated frequency", async () => {
    const tone = await added(
      jammer,
      { powerDb: 0, waveform: 'tone', cyclesPerSample: -0.07 },
      ones([1, 1, 500]),
      backend,
    );
    const phase = Math.atan2(tone.im[0], tone.re[0]);
    expectSamples(
      tone,
      signalOf(tone.shape, (_, time) => turned(1, 0, phase - 2 * Math.PI * 0.07 * time)),
      1e-5,
    );
  });
});

test('a jammer is on for its duty cycle', async () => {
  const outputs = await throughAll(jammer, { dutyCycle: 0.3, inputPower: 1 }, Array(3000).fill(ones([1, 1, 1])));
  expectRatio(mean(outputs.map(({ re }) => Number(re[0] !== 1))), 0.3, 0.09);
});

test('the listed antennas are dead, and the others untouched', async () => {
  const signal = gaussian([2, 4, 3]);
  const output = await through(deadAntennas, { which: [3, 1] }, signal);
  expect(
    powerOf(
      minus(
        output,
        mapped(signal, (re, im, stream) => (stream % 2 ? [0, 0] : [re, im])),
      ),
    ),
  ).toBe(0);
});

test('drawn antennas are `count` in number, all equally likely, and include those of a smaller count', async () => {
  const input = Array(2000).fill(ones([1, 5, 1]));
  const [two, three] = await Promise.all(
    [2, 3].map(async (count) => (await throughAll(deadAntennas, { count }, input)).map(deadOf)),
  );
  expect(new Set(two.map(({ length }) => length))).toEqual(new Set([2]));
  expect(two.every((dead, i) => dead.every((stream) => three[i].includes(stream)))).toBe(true);
  expectRatio(
    [0, 1, 2, 3, 4].map((stream) => two.filter((dead) => dead.includes(stream)).length),
    Array(5).fill(800),
    0.09,
  );
});

test.each([
  [{ count: 5 }, 'at most the 4 streams'],
  [{ which: [4] }, 'the streams here are 0 to 3'],
  [{ which: [0, 1, 0, 0] }, 'lists stream 0 twice'],
  [{ which: [0], count: 3 }, 'not both'],
])('dead antennas refuse %j', async (params, reason) => {
  await expect(through(deadAntennas, params, ones([1, 4, 1]))).rejects.toThrow(reason);
});

test("the error in a channel estimate is relative to each user's own channel, and spares the signal", async () => {
  const link = symbols({ users: 2, carriers: 100 }).pipe(
    userGains({ gainsDb: [-20, 10] }),
    rayleigh({ antennas: 200 }),
  );
  const [truth] = await collect(link, 1);
  const [believed] = await runBlock(csiError, { nmseDb: [-10, -20] }, { input: [truth] });
  const energies = (channel) => kernelsFor('ts').columnEnergies({ ...channel, shape: [1, 20_000, 2] });
  const [error, whole] = [minus(believed.channel, truth.channel), truth.channel].map(energies);
  expectRatio([error[0] / whole[0], error[1] / whole[1]], [0.1, 0.01], 0.025);
  expect(believed.signal).toEqual(truth.signal);
  await checkBlock(csiError);
});

test('behind a channel that hides H, a level follows the power that arrives', async () => {
  const input = await collect(symbols({ length: 500 }).pipe(multipath({ antennas: 16 })), 1);
  const [{ signal }] = await runBlock(dcOffset, { amplitudePercent: 100 }, { input });
  expectRatio(powerOf(minus(signal, input[0].signal)), powerOf(input[0].signal), 1e-4);
});
