import { expect, test } from 'vitest';
import { rician, symbols, userGains } from 'rxsdr';
import { checkBlock, kernelsFor } from 'rxsdr/testing';
import { backends, collect, expectRatio, expectSamples, mean, powerOf } from '../../support/frames.js';
import { minus, part, signalOf, turned } from '../impairments/support.js';

test.each(backends)(
  'the channel is a steering vector plus scatter, in the ratio of the K-factor (%s)',
  async (backend) => {
    const [anglesDeg, kFactorDb, antennas] = [[-40, 0, 25], [0, 10, -5], 9];
    const [frame] = await collect(
      symbols({ users: 3, carriers: 2000 }, { backend }).pipe(rician({ antennas, anglesDeg, kFactorDb })),
      1,
    );
    const factors = kFactorDb.map((db) => 10 ** (db / 10));
    const direct = signalOf(frame.channel.shape, (antenna, user) =>
      turned(
        Math.sqrt(factors[user] / (factors[user] + 1) / antennas),
        0,
        Math.PI * antenna * Math.sin((anglesDeg[user] * Math.PI) / 180),
      ),
    );
    const scatter = minus(frame.channel, direct);
    const powers = factors.map((_, user) => powerOf(part(scatter, { from: user, to: user + 1 })));
    expectRatio(
      powers,
      factors.map((factor) => 1 / (factor + 1) / antennas),
      0.025,
    );
    expectSamples(frame.signal, kernelsFor('ts').multiply(frame.channel, frame.symbols.values), 1e-5);
  },
);

test('drawn angles fill the sector, and user gains scale the columns', async () => {
  const link = symbols({ users: 500 }).pipe(
    userGains({ gainsDb: 6 }),
    rician({ antennas: 2, kFactorDb: 200, sectorDeg: 60 }),
  );
  const frames = await collect(link, 6);
  const angles = frames.flatMap(({ channel: { re, im } }) =>
    Array.from(
      re.slice(500),
      (value, user) => (Math.asin(Math.atan2(im[500 + user], value) / Math.PI) * 180) / Math.PI,
    ),
  );
  expectRatio([Math.min(...angles), Math.max(...angles)], [-30, 30], 0.01);
  expectRatio(mean(angles.map((angle) => angle ** 2)), 60 ** 2 / 12, 0.05);
  expectRatio(2 * powerOf(frames[0].channel), 10 ** 0.6, 1e-3);
});

test('it keeps the contract, and needs an angle for each user', async () => {
  await checkBlock(rician, { antennas: 7 });
  await expect(collect(symbols({ users: 3 }).pipe(rician({ antennas: 4, anglesDeg: [1, 2] })), 1)).rejects.toThrow(
    '`anglesDeg` lists 2 values',
  );
});
