import { describe, expect, test } from 'vitest';
import { theory } from '../../src/theory/public.js';

const { achievableRate, errorVariance, maxAntennaRatio, predict, snrLossDb, stateEvolution } = theory;

describe('state evolution', () => {
  test('starts at MRC’s variance and follows the recursion', () => {
    const [first, second] = stateEvolution({ ratio: 0.75, noisePower: 0.1, signalPower: 2 }, 2);
    expect(first).toBeCloseTo(1.6, 14);
    expect(second).toBeCloseTo(0.1 + (0.75 * 2 * 1.6) / 3.6, 14);
  });

  test.each([
    [0.3, 0.5],
    [0.75, 0.01],
    [1, 1e-12],
    [2, 1e-3],
  ])('has the root of the Tse–Hanly quadratic as its fixed point at β = %f, N0 = %f', (ratio, noisePower) => {
    const b = 1 - ratio - noisePower;
    const root = (Math.sqrt(b * b + 4 * noisePower) - b) / 2;
    expect(errorVariance('lmmse', { ratio, noisePower }) / root).toBeCloseTo(1, 9);
  });

  test('averages over unequal gains', () => {
    const system = { ratio: 0.5, noisePower: 0.1, gains: [0.1, 1, 10] };
    const variance = errorVariance('lmmse', system);
    const interference = system.gains.reduce((sum, gain) => sum + (gain * variance) / (gain + variance), 0) / 3;
    expect(variance).toBeCloseTo(0.1 + 0.5 * interference, 12);
    expect(stateEvolution(system, 200).at(-1)).toBeCloseTo(variance, 12);
    expect(errorVariance('mrc', system)).toBeCloseTo(0.1 + 0.5 * 3.7, 12);
    expect(errorVariance('zf', system)).toBeCloseTo(0.2, 12);
  });

  test('without noise leaves only the interference of the users beyond the antennas', () => {
    expect(errorVariance('lmmse', { ratio: 0.9, noisePower: 0 })).toBe(0);
    expect(errorVariance('lmmse', { ratio: 1.5, noisePower: 0 })).toBeCloseTo(0.5, 12);
  });
});

describe('a wrong signal power', () => {
  test.each([
    [0.178, 0.68229],
    [1, 0.61414],
    [10, 0.67948],
  ])('of %f gives the variance %f', (assumedSignalPower, variance) => {
    const system = { ratio: 0.3, noisePower: 0.5, assumedSignalPower };
    expect(errorVariance('lmmse', system)).toBeCloseTo(variance, 5);
    expect(stateEvolution(system, 100).at(-1)).toBeCloseTo(variance, 5);
  });

  test.each([
    [1e-9, 'mrc'],
    [1e9, 'zf'],
  ])('of %f turns L-MMSE into %s', (assumedSignalPower, equalizer) => {
    const system = { ratio: 0.3, noisePower: 0.5, gains: [0.5, 2], assumedSignalPower };
    expect(errorVariance('lmmse', system)).toBeCloseTo(errorVariance(equalizer, system), 6);
  });
});

describe.each([
  ['mrc', 0.11249],
  ['zf', 0.20567],
  ['lmmse', 0.31816],
])('%s', (equalizer, expected) => {
  const ratio = maxAntennaRatio(equalizer, { lossDb: 1, rate: 1.5 });

  test(`stays within 1 dB at 1.5 bits up to β = ${expected}`, () => {
    expect(ratio).toBeCloseTo(expected, 5);
    expect(snrLossDb(equalizer, { ratio, rate: 1.5 })).toBeCloseTo(1, 12);
  });

  test('reaches that rate with 1 dB more than the AWGN channel needs', () => {
    expect(achievableRate(equalizer, { ratio, noisePower: 10 ** -0.1 / (2 ** 1.5 - 1) })).toBeCloseTo(1.5, 12);
  });
});

test('a rate out of reach has an infinite SNR loss', () => {
  expect(snrLossDb('mrc', { ratio: 0.5, rate: 2 })).toBe(Infinity);
});

test('ZF with as many users as antennas can only guess', () => {
  const { zf } = predict({ antennas: 8, users: 8, snrDb: 10, modulation: '16qam' });
  expect(zf).toMatchObject({ variance: Infinity, sinrDb: -Infinity, rate: 0 });
  expect(zf.ser).toBeCloseTo(15 / 16, 12);
  expect(zf.ber).toBeCloseTo(0.5, 12);
});

test('bad arguments are refused by name', () => {
  expect(() => errorVariance('mmse', { ratio: 1, noisePower: 1 })).toThrow(/did you mean `lmmse`/);
  expect(() => errorVariance('zf', { ratio: NaN, noisePower: 1 })).toThrow(/`ratio`/);
  expect(() => maxAntennaRatio('zf', { lossDb: 1, rate: 0 })).toThrow(/`rate` must be above 0/);
  expect(() => predict({ antennas: 8, users: 4, snrDb: 0, gainsDb: [0, 3] })).toThrow(/2 values for 4/);
  expect(() => theory.symbolErrorRate('qpsk', -3)).toThrow(/not dB/);
});
