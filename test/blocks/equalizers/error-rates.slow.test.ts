import { lastValueFrom, take } from 'rxjs';
import { awgn, direct, errors, lmmse, mmseAmp, mrc, nope, nopeRobust, rayleigh, symbols, userGains, zf } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { collect, expectRatio, mean } from '../../support/frames.js';

const types = ['zf', 'lmmse', 'nope', 'nope-robust'];

async function ratesOf(chain, snrs, frames) {
  const { points } = await runFlowgraph({
    blocks: {
      ...chain,
      noise: { type: 'awgn' },
      ...Object.fromEntries(types.map((type) => [type, { type }])),
      ser: { type: 'errors' },
    },
    connect: [[...Object.keys(chain), 'noise'].join(' -> '), ...types.map((type) => `noise -> ${type} -> ser`)],
    sweep: { 'noise.snrDb': snrs },
    stop: { frames },
  });
  return points.map(({ sinks }) => types.map((type) => sinks.ser[type].ser));
}

// The oracle's error rates, in the order of `types`. Each tolerance is about three standard errors of the two runs.
test('128×96 QPSK has the error rates of the oracle', async () => {
  const chain = { tx: { type: 'symbols', users: 96 }, channel: { type: 'rayleigh', antennas: 128 } };
  const [at4, at8, at12, at14, at20] = await ratesOf(chain, [4, 8, 12, 14, 20], 2000);
  expectRatio(at4, [0.379, 0.221, 0.223, 0.223], 0.02);
  expectRatio(at8, [0.196, 0.0912, 0.0923, 0.0923], 0.03);
  expectRatio(at12, [0.047, 0.0175, 0.018, 0.0179], 0.08);
  expectRatio(at14, [0.0134, 0.00441, 0.00476, 0.00459], 0.15);
  expect(Math.max(at20[0], at20[1])).toBeLessThan(3e-5);
  expect(at20[2]).toBeGreaterThan(at20[1]);
  expect(at20[2]).toBeLessThan(2e-3);
});

test('with gains spread over 20 dB, only plain NOPE fails', async () => {
  const chain = {
    tx: { type: 'symbols', users: 16, modulation: '16qam' },
    gains: { type: 'user-gains', spreadDb: 20 },
    channel: { type: 'rayleigh', antennas: 64 },
  };
  expectRatio((await ratesOf(chain, [20], 8000))[0], [0.0492, 0.0484, 0.94, 0.0486], 0.05);
});

test('16-QAM over AWGN at Eb/N0 = 10 dB has a BER of 1.754e-3', async () => {
  const sent = symbols({ modulation: '16qam', length: 10_000 });
  const counted = sent.pipe(awgn({ snrDb: 10 + 10 * Math.log10(4) }), take(1000), direct(), errors());
  expectRatio((await lastValueFrom(counted)).ber, 1.754e-3, 0.015);
});

test.each([
  ['mrc', mrc, 20],
  ['zf', zf, 20],
  ['lmmse', lmmse, 20],
  ['mmse-amp', mmseAmp, 0],
  ['nope', nope, 0],
  ['nope-robust', nopeRobust, 20],
])('%s is unbiased, with the error variance that it reports', async (_, equalizer, spreadDb) => {
  const [users, length] = [64, 16];
  const frames = await collect(
    symbols({ users, length, modulation: '16qam', power: 2 }).pipe(
      userGains({ spreadDb }),
      rayleigh({ antennas: 192 }),
      awgn({ snrDb: 10 }),
      equalizer(),
    ),
    300,
  );
  const over = (user, term) =>
    mean(frames.flatMap((frame) => Array.from({ length }, (_, time) => term(frame, user * length + time))));
  const squaredError = ({ estimate: z, symbols: { values: x } }, i) =>
    (z.re[i] - x.re[i]) ** 2 + (z.im[i] - x.im[i]) ** 2;
  const gain = ({ estimate: z, symbols: { values: x } }, i) => (z.re[i] * x.re[i] + z.im[i] * x.im[i]) / 2;
  for (const user of [0, users / 2, users - 1]) {
    expectRatio(over(user, squaredError), mean(frames.map(({ variance }) => variance[user])), 0.06);
  }
  expectRatio(mean(Array.from({ length: 16 }, (_, i) => over(users - 1 - i, gain))), 1, 0.015);
});
