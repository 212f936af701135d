import { awgn, mismatch, nopeCg, rayleigh, symbols } from 'rxsdr';
import { expect, test } from 'vitest';
import { collect, expectRatio } from '../../support/frames.js';

const received = symbols({ users: 4, power: 2 }).pipe(rayleigh({ antennas: 9 }), awgn({ noisePower: 0.5 }));

test('it changes what the receiver is told, and no sample', async () => {
  const [truth] = await collect(received, 1);
  const [told] = await collect(received.pipe(mismatch({ signalPowerDb: 10, noisePowerDb: -20 })), 1);
  expectRatio([told.signalPower, told.noisePower], [20, 0.005], 1e-12);
  expect([told.signal, told.channel]).toEqual([truth.signal, truth.channel]);
});

test('0 dB is off', async () => {
  expect(await collect(received.pipe(mismatch()), 1)).toMatchObject([{ signalPower: 2, noisePower: 0.5 }]);
});

test('it is refused where it would set the noise or come too late', async () => {
  await expect(collect(symbols().pipe(mismatch()), 1)).rejects.toThrow(/put `awgn`/);
  await expect(collect(received.pipe(nopeCg(), mismatch()), 1)).rejects.toThrow(/move it before/);
});
