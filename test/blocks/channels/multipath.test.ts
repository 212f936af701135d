import { complexArray, multipath } from 'rxsdr';
import { checkBlock, runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { collect, joined, onAir, pieces } from '../ofdm/support.js';

/** The mean over the antennas of y[a]·y*[b], times their number. */
function correlation({ shape: [, , length], re, im }, a, b = a) {
  let sum = 0;
  for (let row = 0; row < re.length; row += length) sum += re[row + a] * re[row + b] + im[row + a] * im[row + b];
  return sum;
}

test.each([
  [{ delaySamples: [0, 3], powersDb: [0, -6.0206] }, [0.8, 0, 0, 0.2]],
  [{ delaySamples: [1, 2, 3], decayDb: 3.0103 }, [0, 4 / 7, 2 / 7, 1 / 7]],
])("an impulse shows the profile of %j times the user's gain", async (profile, powers) => {
  const signal = complexArray([1, 2, 8]);
  signal.re[0] = signal.re[12] = 1;
  const input = [{ signal, gains: Float32Array.of(1, 0.25) }];
  const [received] = await runBlock(multipath, { antennas: 4096, ...profile }, { input });
  expect(received.gains).toBeUndefined();
  powers.forEach((power, delay) => {
    expect(Math.abs(correlation(received.signal, delay) - power)).toBeLessThanOrEqual(0.05 * power);
    expect(Math.abs(4 * correlation(received.signal, 4 + delay) - power)).toBeLessThanOrEqual(0.05 * power);
  });
});

test.each([false, true])('Doppler decorrelates a tap by J₀, with continuous: %s', async (continuous) => {
  const input = [{ signal: complexArray([1, 1, 11], Array(11).fill(1)) }];
  const params = { antennas: 4096, delaySamples: 0, dopplerCyclesPerSample: 1 / (2 * Math.PI), continuous };
  const [{ signal }] = await runBlock(multipath, params, { input });
  const bessel = { 0: 1, 1: 0.7652, 2: 0.2239, 4: -0.3971, 7: 0.3001, 10: -0.2459 };
  for (const [lag, value] of Object.entries(bessel)) expect(correlation(signal, 0, Number(lag))).toBeCloseTo(value, 1);
});

test('a continuous channel is the same at any frame length, even below its delays', async () => {
  const signal = joined(await collect(onAir({ antennas: 2 })), 80, 180);
  const params = { antennas: 3, dopplerCyclesPerSample: 0.002, continuous: true };
  const [whole] = await runBlock(multipath, params, { input: [{ signal }] });
  const inPieces = joined(await runBlock(multipath, params, { input: pieces(signal, 3) }));
  expect([...inPieces.re]).toEqual(Array.from(whole.signal.re, (value) => expect.closeTo(value, 5)));
});

test('each frame gets a fresh draw, and bad input is refused', async () => {
  const input = pieces(complexArray([1, 1, 2], [1, 1]), 1);
  const [first, second] = await runBlock(multipath, { antennas: 1, delaySamples: 0 }, { input });
  expect(first.signal.re[0]).not.toBe(second.signal.re[0]);
  await checkBlock(multipath, { antennas: 2, dopplerCyclesPerSample: 0.01 }, { input });
  expect(() => multipath({ antennas: 1, powersDb: [0, -3] })).toThrow('give one for each');
  const carriers = [{ signal: complexArray([48, 1, 2]) }];
  await expect(runBlock(multipath, { antennas: 1 }, { input: carriers })).rejects.toThrow('`ofdm-modulator`');
});
