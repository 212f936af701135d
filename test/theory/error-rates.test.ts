import { describe, expect, test } from 'vitest';
import { constellationOf, modulations } from '../../src/frames/constellation.js';
import { gaussianTail } from '../../src/theory/gaussian-tail.js';
import { theory } from '../../src/theory/public.js';

const { bitErrorRate, predict, symbolErrorRate } = theory;
const bitsSet = (word) => word.toString(2).replaceAll('0', '').length;

// From SciPy's erfc.
test.each([
  [0.3, 0.3820885778110474],
  [2.4, 0.008197535924596138],
  [2.6, 0.004661188023718752],
  [6, 9.865876450377018e-10],
  [20, 2.7536241186063122e-89],
  [37, 5.725571222525227e-300],
])('Q(%f) = %d', (x, tail) => {
  expect(gaussianTail(x) / tail).toBeCloseTo(1, 11);
});

// From SciPy's quadrature of Craig's integral.
test.each([
  [-10, 0.7960402880208569],
  [5, 0.3352260537844717],
  [15, 0.0023394502370948822],
  [30, 1.1645569144701784e-65],
])('8-PSK at %f dB has the SER %d', (db, ser) => {
  expect(symbolErrorRate('8psk', 10 ** (db / 10)) / ser).toBeCloseTo(1, 8);
});

describe.each(modulations)('%s', (modulation) => {
  const { re, im, bits } = constellationOf(modulation);

  test('guesses without signal, and is never wrong without noise', () => {
    expect(symbolErrorRate(modulation, 0)).toBeCloseTo(1 - 2 ** -bits, 8);
    expect(bitErrorRate(modulation, 0)).toBeCloseTo(0.5, 8);
    expect([symbolErrorRate(modulation, Infinity), bitErrorRate(modulation, Infinity)]).toEqual([0, 0]);
  });

  test('agrees with nearest-point decisions on the real alphabet, integrated over the noise', () => {
    const variance = 8 / re.length;
    const [samples, golden] = [60_000, (Math.sqrt(5) - 1) / 2];
    let [symbolErrors, bitErrors] = [0, 0];
    for (let n = 0; n < samples; n++) {
      const sent = Math.floor(((n * Math.SQRT2) % 1) * re.length);
      const radius = Math.sqrt(-variance * Math.log((n + 0.5) / samples));
      const x = re[sent] + radius * Math.cos(2 * Math.PI * golden * n);
      const y = im[sent] + radius * Math.sin(2 * Math.PI * golden * n);
      let [decided, least] = [0, Infinity];
      for (let i = 0; i < re.length; i++) {
        const distance = (x - re[i]) ** 2 + (y - im[i]) ** 2;
        if (distance < least) [decided, least] = [i, distance];
      }
      symbolErrors += Number(decided !== sent);
      bitErrors += bitsSet(decided ^ sent);
    }
    expect(symbolErrors / samples / symbolErrorRate(modulation, 1 / variance)).toBeCloseTo(1, 1.7);
    expect(bitErrors / samples / bits / bitErrorRate(modulation, 1 / variance)).toBeCloseTo(1, 1.7);
  });

  test('loses one bit with each symbol far in the tail', () => {
    const sinr = 100 * re.length;
    expect((bits * bitErrorRate(modulation, sinr)) / symbolErrorRate(modulation, sinr)).toBeCloseTo(1, 9);
  });
});

describe('at a finite size', () => {
  /** BPSK with maximum-ratio combining of Rayleigh branches, each of this mean SNR. */
  function diversityBer(branches, snr) {
    const root = Math.sqrt(snr / (1 + snr));
    const miss = 1 / (2 * (1 + snr) * (1 + root));
    let sum = 0;
    for (let k = 0, ways = 1; k < branches; ways *= (branches + k) / ++k) sum += ways * (1 - miss) ** k;
    return miss ** branches * sum;
  }

  test.each([
    [1, 1, 10],
    [2, 1, 60],
    [4, 4, -5],
    [8, 4, 40],
    [128, 96, 25],
  ])('ZF at %i×%i and %f dB has B − U + 1 branches of diversity', (antennas, users, snrDb) => {
    const { zf } = predict({ antennas, users, snrDb, modulation: 'bpsk', finite: true });
    const snr = 10 ** (snrDb / 10);
    expect(zf.ber / diversityBer(antennas - users + 1, snr / antennas)).toBeCloseTo(1, 4);
    expect(1 / (snr * zf.variance)).toBeCloseTo((antennas - users) / antennas, 4);
  });

  test('MRC has every branch, with the interference as noise', () => {
    const { mrc } = predict({ antennas: 8, users: 3, snrDb: 10, modulation: 'bpsk', finite: true });
    expect(mrc.ber / diversityBer(8, 1 / (0.8 + 2))).toBeCloseTo(1, 4);
  });

  // From NumPy: the exact SINR of 200,000 channel draws.
  test.each([
    [{ antennas: 8, users: 4, snrDb: 10 }, 0.17918, 0.023485, 2.8573],
    [{ antennas: 4, users: 6, snrDb: 15 }, 0.76381, 0.18508, 1.6189],
    [{ antennas: 6, users: 3, snrDb: 8, gainsDb: [-6, 0, 6] }, 0.49173, 0.11474, 2.5597],
  ])('L-MMSE on %j', (link, variance, ser, rate) => {
    const { lmmse } = predict({ ...link, finite: true });
    for (const [name, value] of Object.entries({ variance, ser, rate })) expect(lmmse[name] / value).toBeCloseTo(1, 2);
  });

  test('the largest system is close to the limit', () => {
    const link = { antennas: 4096, users: 3072, snrDb: 8 };
    const [finite, limit] = [predict({ ...link, finite: true }), predict(link)];
    for (const name of ['mrc', 'zf', 'lmmse']) expect(finite[name].ser / limit[name].ser).toBeCloseTo(1, 2);
  });
});
