import { carrierSync, complexArray, fromDb, matchedFilter, pskReceiver, symbolSync, toDb } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { burst, errorOf } from './support.js';

// With ideal synchronization the error's power is N0/Es. 4000 symbols measure it to 0.07 dB.
test.each([
  { modulation: 'bpsk', snrDb: 2, offset: -0.3, samples: 8 },
  { modulation: 'qpsk', snrDb: 10, offset: 0.09, ppm: -5000 },
  { modulation: 'qpsk', snrDb: 10, rolloff: 0.1 },
  { modulation: 'qpsk', snrDb: 20, samples: 1.5 },
  { modulation: '8psk', snrDb: 12, offset: 0.04, samples: 2 },
  { modulation: '16qam', snrDb: 10, samples: 3.37, power: 4 },
  { modulation: '64qam', snrDb: 24, late: -0.2 },
])('is as good as an ideal receiver from the first symbol on, and knows its error: %j', async (link) => {
  const frame = await burst(link);
  const [{ estimate, variance }] = await runBlock(pskReceiver, { rolloff: link.rolloff }, { input: [frame] });
  const error = errorOf(estimate, frame.symbols.values);
  expect(Math.abs(toDb(error / (link.power ?? 1)) + link.snrDb)).toBeLessThan(0.3);
  expect(Math.abs(toDb(variance[0] / error))).toBeLessThan(0.3);
  expect(estimate.shape[2] - 4000).toBeOneOf([0, 1]);
});

test('receives bursts of 64 symbols', async () => {
  let error = 0;
  for (let seed = 1; seed <= 20; seed++) {
    const frame = await burst({ length: 64, snrDb: 10, seed });
    const [{ estimate }] = await runBlock(pskReceiver, {}, { input: [frame] });
    error += errorOf(estimate, frame.symbols.values) / 20;
  }
  expect(error).toBeLessThan(fromDb(-9));
});

test('each stream has its own clock, carrier and level', async () => {
  const frames = [await burst({ late: 0.1, offset: -0.02 }), await burst({ late: 0.6, ppm: -300, seed: 2 })];
  const length = Math.min(...frames.map(({ signal }) => signal.shape[2]));
  const [re, im] = ['re', 'im'].map((plane) =>
    frames.flatMap(({ signal }, row) => [...signal[plane].subarray(0, length)].map((value) => value * 1e-4 ** row)),
  );
  const input = [{ ...frames[0], signal: complexArray([1, 2, length], re, im) }];
  const [{ estimate }] = await runBlock(pskReceiver, {}, { input });
  frames.forEach(({ symbols }, row) => {
    const own = { shape: estimate.shape, re: estimate.re.subarray(row * estimate.shape[2]) };
    const error = errorOf({ ...own, im: estimate.im.subarray(row * estimate.shape[2]) }, symbols.values, { to: 3990 });
    expect(toDb(error)).toBeCloseTo(-30, 0);
  });
});

test('symbol-sync states the rate that it leaves', async () => {
  const input = await runBlock(matchedFilter, {}, { input: [{ ...(await burst()), sampleRateHz: 4800 }] });
  const [frame] = await runBlock(symbolSync, { symbolRateHz: 1200 }, { input });
  expect(frame).toMatchObject({ sampleRateHz: 1200, samplesPerSymbol: 1, samplesBeforeSync: 4 });
  expect(frame.noisePower).toBeCloseTo(1e-3, 6);
});

test.each([
  [symbolSync, {}, {}, 'give `samplesPerSymbol` or `symbolRateHz`'],
  [symbolSync, { samplesPerSymbol: 1 }, {}, 'needs 1.25 samples a symbol or more'],
  [pskReceiver, { symbolRateHz: 1200, modulation: 'bpsk' }, {}, 'needs the sample rate'],
  [pskReceiver, { symbolRateHz: 9600, modulation: 'bpsk' }, { sampleRateHz: 8000 }, 'check the two rates'],
  [pskReceiver, { samplesPerSymbol: 4 }, {}, 'set `modulation`'],
  [carrierSync, { modulation: 'qpsk' }, { samplesPerSymbol: 4 }, 'put `symbol-sync` before it'],
  [carrierSync, { modulation: 'qpsk', maxOffset: 0.2 }, {}, 'can be 0.125 at most'],
])('names what is missing or out of reach (%#)', async (block, params, fields, message) => {
  const input = [{ signal: complexArray([1, 1, 100]), ...fields }];
  await expect(runBlock(block, params, { input })).rejects.toThrow(message);
});
