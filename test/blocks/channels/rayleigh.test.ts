import { awgn, rayleigh, symbols, userGains } from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { backends, collect, expectRatio, mean, meanOver, powerOf } from '../../support/frames.js';

describe.each(backends)('on %s', (backend) => {
  const sent = (params) => symbols(params, { backend });

  test('antennas i and j correlate by c^|i−j|, with entries of variance 1/B', async () => {
    const [carriers, antennas] = [40_000, 5];
    const [{ channel }] = await collect(sent({ carriers }).pipe(rayleigh({ antennas, correlation: 0.7 })), 1);
    for (const [i, j] of [
      [0, 0],
      [4, 4],
      [0, 1],
      [2, 3],
      [1, 4],
    ]) {
      const products = Array.from({ length: carriers }, (_, k) => {
        const [a, b] = [k * antennas + i, k * antennas + j];
        return channel.re[a] * channel.re[b] + channel.im[a] * channel.im[b];
      });
      expect(Math.abs(antennas * mean(products) - 0.7 ** (j - i))).toBeLessThan(0.02);
    }
  });

  test('user gains scale the power of the columns', async () => {
    const chain = sent({ users: 3 }).pipe(userGains({ gainsDb: [-10, 0, 20] }), rayleigh({ antennas: 4096 }));
    const [{ channel }] = await collect(chain, 1);
    const column = (user) => ({
      re: channel.re.filter((_, i) => i % 3 === user),
      im: channel.im.filter((_, i) => i % 3 === user),
    });
    expectRatio(
      [0, 1, 2].map((user) => 4096 * powerOf(column(user))),
      [0.1, 1, 100],
      0.06,
    );
  });

  test.each([
    [{ snrDb: 10 }, 0.4],
    [{ noisePower: 0.25 }, 0.25],
    [{ snrDb: 10, reference: 'antenna' }, 0.1],
  ])('awgn with %o adds a power of %f, and says so', async (params, power) => {
    const clean = sent({ users: 2, power: 4, length: 20_000 }).pipe(rayleigh({ antennas: 8 }));
    const [[before], [after]] = await Promise.all([collect(clean, 1), collect(clean.pipe(awgn(params)), 1)]);
    const [re, im] = ['re', 'im'].map((part) => after.signal[part].map((value, i) => value - before.signal[part][i]));
    expectRatio(powerOf({ re, im }), power, 0.01);
    expect(after.noisePower).toBeCloseTo(power, 12);
  });

  test('two noise blocks in a pipe are independent, so their powers add', async () => {
    const noisy = sent({ length: 5000 }).pipe(awgn({ noisePower: 1 }), awgn({ noisePower: 1 }));
    expectRatio(await meanOver(noisy, 20, ({ signal }) => powerOf(signal)), 3, 0.015);
    expect((await collect(noisy, 1))[0].noisePower).toBe(2);
  });
});
