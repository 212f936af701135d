import {
  awgn,
  demap,
  direct,
  ep,
  lama,
  lmmse,
  mmseAmp,
  modulations,
  mrc,
  nope,
  nopeCg,
  nopeEp,
  nopeRobust,
  rayleigh,
  symbols,
  zf,
} from 'rxsdr';
import { kernelsFor, runBlock } from 'rxsdr/testing';
import { describe, expect, test } from 'vitest';
import { applied, backends, collect, expectSamples } from '../../support/frames.js';
import { scaled } from './support.js';

const equalizers = {
  mrc,
  zf,
  lmmse,
  mmseAmp,
  nope,
  nopeRobust,
  nopeCg,
  lama,
  ep,
  nopeEp,
  pooled: () => nopeCg({ pool: true }),
};

const eachRow = (change) => (plane, users) => {
  for (let start = 0; start < plane.length; start += users) change(plane.subarray(start, start + users));
};

const channels = {
  'an ordinary channel': () => {},
  'two users with the same channel': eachRow((row) => (row[1] = row[0])),
  'all users with the same channel': eachRow((row) => row.fill(row[0])),
  'a first user with an all-zero channel': eachRow((row) => (row[0] = 0)),
  'a last user 200 dB down': eachRow((row) => (row[row.length - 1] *= 1e-10)),
  'an all-zero channel': (plane) => plane.fill(0),
  'an identity channel': (plane, users) => plane.forEach((_, i) => (plane[i] = Number(i % (users + 1) === 0))),
};

/** A noise-free frame whose channel has been through `change`. */
async function frameOf(antennas, users, length, change) {
  const [frame] = await collect(symbols({ users, length, carriers: 2 }).pipe(rayleigh({ antennas })), 1);
  const channel = scaled(frame.channel);
  for (const plane of [channel.re, channel.im]) change(plane, users);
  return { ...frame, channel, signal: kernelsFor('ts').multiply(channel, frame.symbols.values), noisePower: 0 };
}

const sizes = [
  [9, 3, 1],
  [6, 6, 5],
  [3, 7, 2],
  [1, 2, 1],
  [37, 21, 1],
  [5, 31, 1],
];

describe.each(backends)('on %s', (backend) => {
  describe.each(Object.entries(equalizers))('%s', (name, block) => {
    test.each(Object.entries(channels))('stays finite for %s, with or without noise or signal', async (_, change) => {
      for (const [antennas, users, length] of sizes) {
        if (name === 'zf' && users > antennas) continue;
        // Only nope-cg takes another path for many users.
        if (name !== 'nopeCg' && users > 20) continue;
        const frame = await frameOf(antennas, users, length, change);
        const noisy = await applied(awgn({ snrDb: 10 }), frame);
        const silent = scaled(frame.signal, 0);
        for (const input of [
          frame,
          noisy,
          { ...noisy, noisePower: 0 },
          { ...frame, signal: silent },
          { ...noisy, signal: silent },
        ]) {
          const { estimate, variance, llr } = await applied((frames) => frames.pipe(block(), demap()), input, backend);
          const finite = [estimate.re, estimate.im, variance, llr].map((values) => values.every(Number.isFinite));
          expect([...finite, variance.every((value) => value >= 0)], `${antennas}×${users}`).not.toContain(false);
        }
      }
    });
  });

  test.each(['zf', 'lmmse', 'nopeCg', 'ep', 'nopeEp'])(
    '%s still recovers the users that can be told apart',
    async (name) => {
      for (const fault of ['two users with the same channel', 'a first user with an all-zero channel']) {
        for (const [antennas, users] of [
          [9, 5],
          [128, 22],
        ]) {
          const frame = await frameOf(antennas, users, 1, channels[fault]);
          const { estimate, variance } = await applied(equalizers[name](), frame, backend);
          const others = ({ re, im }) => ({ shape: [], re: re.subarray(2, users), im: im.subarray(2, users) });
          expectSamples(others(estimate), others(frame.symbols.values), 0.01);
          if (fault.includes('zero')) expect(variance[0]).toBeGreaterThan(1e20);
        }
      }
    },
  );

  test.each(['zf', 'lmmse', 'ep'])('%s solves a channel beyond float32 in float64, and says so', async (name) => {
    const frame = await frameOf(
      16,
      16,
      2,
      eachRow((row) => (row[1] = row[0] + 1e-3 * row[1])),
    );
    const warnings = [];
    const onWarning = (_, message) => warnings.push(message);
    const [{ estimate }] = await runBlock(equalizers[name], {}, { input: [frame], backend, onWarning });
    expectSamples(estimate, frame.symbols.values, 0.01);
    expect(warnings).toEqual([expect.stringContaining('float64')]);
  });

  test.each(modulations)('the LLRs of %s are finite and rightly signed at any SNR', async (modulation) => {
    const sent = symbols({ modulation, length: 99 }, { backend });
    const llrsAt = async (snrDb, method) =>
      (await collect(sent.pipe(awgn({ snrDb }), direct(), demap({ method })), 1))[0];
    for (const method of ['exact', 'max-log']) {
      for (const snrDb of [50, 150, 300]) {
        const {
          llr,
          symbols: {
            indices,
            constellation: { bits },
          },
        } = await llrsAt(snrDb, method);
        expect(llr.every(Number.isFinite)).toBe(true);
        const labels = indices.map((_, n) =>
          llr.subarray(n * bits, (n + 1) * bits).reduce((label, value) => 2 * label + Number(value > 0), 0),
        );
        expect(labels).toEqual(indices);
      }
      for (const snrDb of [-150, -60, 0]) {
        const {
          llr,
          estimate,
          symbols: {
            constellation: { bits },
          },
        } = await llrsAt(snrDb, method);
        expect(llr.every(Number.isFinite)).toBe(true);
        // The first bit says on which side of an axis, or for 8-PSK of a tilted line, the point lies.
        const side = (n) => (bits === 3 ? estimate.im[n] + Math.tan(Math.PI / 8) * estimate.re[n] : estimate.re[n]);
        expect(estimate.re.map((_, n) => Math.sign(llr[n * bits]))).toEqual(
          estimate.re.map((_, n) => -Math.sign(side(n))),
        );
      }
    }
  });
});

test('only zf refuses more users than antennas, and by name', async () => {
  const received = symbols({ users: 5 }).pipe(rayleigh({ antennas: 4 }), awgn({ snrDb: 10 }));
  await expect(collect(received.pipe(zf()), 1)).rejects.toThrow(/zf cannot separate 5 users with 4 antennas/);
});
