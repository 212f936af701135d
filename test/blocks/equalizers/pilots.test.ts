import { firstValueFrom, take, toArray } from 'rxjs';
import { addPilots, awgn, estimateChannel, lmmse, quantizer, rayleigh, symbols } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { calibration, scaled } from './support.js';

const [antennas, users] = [32, 8];

const received = (pilots, snrDb, ...impairments) =>
  firstValueFrom(
    symbols({ users, carriers: 16, length: 6, modulation: '16qam', power: 2 }).pipe(
      take(20),
      addPilots(pilots),
      rayleigh({ antennas }),
      awgn({ snrDb }),
      ...impairments,
      toArray(),
    ),
  );

function meanError(estimated, truths) {
  const errors = estimated.flatMap(({ channel: { re, im } }, n) =>
    Array.from(re, (value, i) => (value - truths[n].channel.re[i]) ** 2 + (im[i] - truths[n].channel.im[i]) ** 2),
  );
  return errors.reduce((sum, error) => sum + error) / errors.length;
}

test.each([
  [{}, 10],
  [{ length: 13, powerDb: 3 }, 0],
  [{ length: 4, reuse: true }, 15],
])('the error matches the closed forms with %o at %i dB', async (pilots, snrDb) => {
  const input = await received(pilots, snrDb);
  const { length = users, powerDb = 0 } = pilots;
  const [gain, sharing] = [1 / antennas, Math.ceil(users / length)];
  const noise = 1 / (length * 10 ** ((snrDb + powerDb) / 10));
  const wanted = { ls: noise + (sharing - 1) * gain, lmmse: gain - gain ** 2 / (sharing * gain + noise) };
  for (const method of ['ls', 'lmmse']) {
    const estimated = await runBlock(estimateChannel, { method }, { input });
    expect(estimated[0].signal.shape).toEqual([16, antennas, 6]);
    expect(Math.abs(meanError(estimated, input) / wanted[method] - 1)).toBeLessThan(0.02);
  }
});

test.each([
  ['lmmse', {}, 5, []],
  ['ls', {}, 5, []],
  ['ls', {}, 25, []],
  ['lmmse', { length: 4, reuse: true }, 20, []],
  ['lmmse', {}, 40, [quantizer({ bits: 3 })]],
])('the variance behind %s is honest with %o at %i dB', async (method, pilots, snrDb, impairments) => {
  const estimated = await runBlock(
    estimateChannel,
    { method },
    { input: await received(pilots, snrDb, ...impairments) },
  );
  for (const ratio of calibration(await runBlock(lmmse, {}, { input: estimated }))) {
    expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
  }
});

test('too few pilots are refused, unless they are to be shared', async () => {
  await expect(received({ length: 4 }, 10)).rejects.toThrow(/at least 8.*reuse/);
});

test('silence gives an empty channel', async () => {
  const input = (await received({}, 10)).map((frame) => ({ ...frame, signal: scaled(frame.signal, 0), noisePower: 0 }));
  const [{ channel, noisePower }] = await runBlock(estimateChannel, {}, { input });
  expect([Math.max(...channel.re.map(Math.abs)), noisePower]).toEqual([0, 0]);
});
