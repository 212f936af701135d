import { take } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { amplifier, awgn, direct, errors, lmmse, quantizer, rayleigh, symbols } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { gaussianQuantizers } from '../../../blocks/impairments/shared/gaussian-quantizers.js';
import { backends, collect, expectRatio, expectSamples, mean, powerOf } from '../../support/frames.js';
import { mapped, minus, part, signalOf, through, turned } from './support.js';

const countErrors = async (frames, count) => (await collect(frames.pipe(take(count), errors()), 1))[0];

describe.each(backends)('%s', (backend) => {
  test.each([
    [1, 1 - 2 / Math.PI],
    [2, 0.1188],
    [3, 0.0374],
    [4, 0.01154],
  ])('%i bits distort a Gaussian by %d of its power, in each stream whatever its power', async (bits, distortion) => {
    // Quantiles of the radius at multiples of the golden angle: a Gaussian without sampling error.
    const signal = signalOf([1, 2, 20_000], (stream, time) =>
      turned((stream ? 300 : 1) * Math.sqrt(-Math.log((time + 0.5) / 20_000)), 0, 2.39996323 * time),
    );
    const output = await through(quantizer, { bits }, signal, backend);
    for (const stream of [0, 1]) {
      const [x, y] = [signal, output].map((all) => part(all, { stream }));
      expectRatio(powerOf(minus(y, x)) / powerOf(x), distortion, 0.005);
      expect(new Set([...y.re, ...y.im]).size).toBe(2 ** bits);
    }
  });

  test.each([0.5, 2, 3.7, 1000])("the amplifier follows Rapp's curve with smoothness %d", async (smoothness) => {
    const ramp = signalOf([1, 1, 801], (_, time) => turned(10 ** (time / 100 - 4), 0, time));
    const output = await through(amplifier, { backoffDb: 3, smoothness, amPmDeg: 20, inputPower: 4 }, ramp, backend);
    const saturation = 2 * 10 ** (3 / 20);
    const gains = mapped(ramp, (re, im, _, time) =>
      turned(Math.hypot(output.re[time], output.im[time]) / Math.hypot(re, im), 0, 0),
    );
    const rapp = (drive) =>
      drive < 1 ? (1 + drive ** (2 * smoothness)) ** (-0.5 / smoothness) : rapp(1 / drive - 1e-15) / drive;
    const drives = Array.from(ramp.re, (re, time) => Math.hypot(re, ramp.im[time]) / saturation);
    expectRatio(gains.re, drives.map(rapp), 3e-6);
    const expected = mapped(ramp, (re, im, _, time) => {
      const drive = drives[time];
      return turned(re * rapp(drive), im * rapp(drive), ((20 * Math.PI) / 180) * ((2 * drive ** 2) / (1 + drive ** 2)));
    });
    expectSamples(output, expected, 3e-6);
  });
});

test.each(gaussianQuantizers.map((entry, i) => [i + 1, ...entry]))(
  'the range for %i bits is the best, by numerical integration',
  (bits, fullScale, distortion) => {
    const errorOf = (range) => {
      const levels = 2 ** (bits - 1);
      const step = range / levels;
      const integral = (from, to, level, pieces) => {
        const width = (to - from) / pieces;
        let sum = 0;
        // Two-point Gauss–Legendre.
        for (let i = 0; i < 2 * pieces; i++) {
          const x = from + width * ((i >> 1) + 0.5 + (i & 1 ? 0.5 : -0.5) / Math.sqrt(3));
          sum += (x - level) ** 2 * Math.exp((-x * x) / 2);
        }
        return (sum * width) / Math.sqrt(2 * Math.PI);
      };
      let total = integral(range, 12, range - step / 2, 500);
      for (let k = 0; k < levels; k++)
        total += integral(k * step, (k + 1) * step, (k + 0.5) * step, Math.ceil(64 / levels));
      return total;
    };
    expectRatio(errorOf(fullScale), distortion, 2e-4);
    expect(Math.min(errorOf(0.995 * fullScale), errorOf(1.005 * fullScale))).toBeGreaterThan(errorOf(fullScale));
  },
);

test('a fixed converter clips at its range, which headroom widens', async () => {
  const signal = signalOf([1, 1, 3], (_, time) => [[-50, 0.1, 50][time], 1.2]);
  const output = await through(quantizer, { bits: 2, inputPower: 2 }, signal);
  expectRatio(
    [...output.re, output.im[0]],
    [-1.5, 0.5, 1.5, 1.5].map((level) => 0.9957 * level),
    1e-4,
  );
  const wide = await through(quantizer, { bits: 2, inputPower: 2, headroomDb: 20 }, signal);
  expectRatio(wide.re[2], 10 * output.re[2], 1e-6);
});

test('with one sample a frame, the gain control follows the stated power and not the symbol', async () => {
  const sent = symbols({ modulation: '16qam', power: 7 });
  const frames = await collect(sent.pipe(quantizer({ bits: 1 })), 200);
  expect(new Set(frames.map(({ signal }) => Math.abs(signal.re[0]))).size).toBe(1);
  expect((await countErrors(sent.pipe(quantizer({ bits: 3 }), direct()), 500)).symbolErrors).toBe(0);
});

test('a small frame behind a channel is quantized for the power that arrives', async () => {
  const input = await collect(
    symbols({ users: 6, power: 5 }).pipe(rayleigh({ antennas: 8 }), awgn({ snrDb: 3 })),
    3000,
  );
  const output = await runBlock(quantizer, { bits: 2 }, { input });
  const distortion = mean(output.map(({ signal }, i) => powerOf(minus(signal, input[i].signal))));
  expectRatio(distortion / mean(input.map(({ signal }) => powerOf(signal))), 0.1188, 0.1);
});

test.each([
  [false, 1 - 0.1188],
  [true, 1],
])('with unbiased: %s, 16-QAM comes through 2 bits with the gain %d', async (unbiased, gain) => {
  const link = symbols({ users: 16, modulation: '16qam' }).pipe(rayleigh({ antennas: 128 }), awgn({ snrDb: 20 }));
  const frames = await collect(link.pipe(quantizer({ bits: 2, unbiased }), lmmse()), 400);
  const along = frames.map(({ estimate, symbols: { values } }) =>
    mean(estimate.re.map((re, i) => re * values.re[i] + estimate.im[i] * values.im[i])),
  );
  expectRatio(mean(along) / mean(frames.map((frame) => powerOf(frame.symbols.values))), gain, 0.01);
});

test("a transmitter's back-off counts from its stated power, whatever the frame holds", async () => {
  const input = [{ signal: signalOf([1, 1, 100], () => [3, 0]), signalPower: 9 / 4 }];
  const [{ signal }] = await runBlock(amplifier, { backoffDb: 10 * Math.log10(4), smoothness: 1 }, { input });
  expectRatio(signal.re[0], 3 / Math.SQRT2, 1e-6);
});
