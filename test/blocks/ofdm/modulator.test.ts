import { take } from 'rxjs';
import { ofdmDemodulator, ofdmModulator, symbols } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { collect } from './support.js';

/** One bin of the unitary DFT of 64 samples. */
function bin({ re, im }, start, k) {
  let [x, y] = [0, 0];
  for (let n = 0; n < 64; n++) {
    const angle = (-2 * Math.PI * k * n) / 64;
    x += re[start + n] * Math.cos(angle) - im[start + n] * Math.sin(angle);
    y += re[start + n] * Math.sin(angle) + im[start + n] * Math.cos(angle);
  }
  return [x / 8, y / 8];
}

const near = (...values) => values.map((value) => expect.closeTo(value, 4));

test("the preset sends 802.11's long training symbol, user after user, then data and pilots", async () => {
  const [frame] = await collect(
    symbols({ users: 2, carriers: 48, length: 3 }).pipe(take(1), ofdmModulator({ gapSamples: 0 })),
  );
  const { signal } = frame;
  const length = 2 * 160 + 3 * 80;
  expect(signal.shape).toEqual([1, 2, length]);

  const byBin = `0+--++-+-+-----++--+-+-++++${'0'.repeat(11)}++--++-+-++++++--++-+-++++`;
  for (const start of [32, 96, length + 192, length + 256]) {
    Array.from(byBin).forEach((sign, k) =>
      expect(bin(signal, start, k)).toEqual(near({ '+': 1, '-': -1, 0: 0 }[sign], 0)),
    );
  }
  expect(signal.re.slice(0, 32)).toEqual(signal.re.slice(128, 160));
  expect([...signal.re.slice(160, 320), ...signal.re.slice(length, length + 160)]).toEqual(Array(320).fill(0));

  expect(signal.im.slice(320, 336)).toEqual(signal.im.slice(384, 400));
  expect([7, 21, 43, 57].flatMap((k) => bin(signal, length + 416, k))).toEqual(near(1, 0, 1, 0, -1, 0, 1, 0));
  const { re, im } = frame.symbols.values;
  expect(bin(signal, 336, -26)).toEqual(near(re[0], im[0]));
  expect(bin(signal, length + 496, 26)).toEqual(near(re.at(-1), im.at(-1)));
});

test.each([
  [48, {}],
  [74, { fftSize: 96, prefix: 7, trainingRepeats: 3 }],
  [298, { fftSize: 512, usedCarriers: 300, pilotCarriers: [-100, 100], pilots: [2, -2] }],
  [28, { fftSize: 32, training: Array.from({ length: 32 }, (_, i) => (i % 3 ? 1 : -2)) }],
])('the demodulator returns %i subcarriers with %j', async (carriers, numerology) => {
  const sent = symbols({ users: 3, carriers, length: 2, modulation: '64qam' });
  const [
    {
      signal,
      symbols: { values },
    },
  ] = await collect(sent.pipe(take(1), ofdmModulator(numerology), ofdmDemodulator()));
  expect(signal.shape).toEqual(values.shape);
  expect([...signal.re, ...signal.im]).toEqual(near(...values.re, ...values.im));
});

test.each([
  [{ fftSize: 128 }, 'set `carriers: 100`'],
  [{ usedCarriers: 64 }, 'do not fit'],
  [{ usedCarriers: 51 }, 'must be even'],
  [{ usedCarriers: 52, training: [1] }, 'not both'],
  [{ training: [1, 0, -1] }, 'at least 24'],
  [{ prefix: 33 }, 'at most half'],
  [{ trainingPrefix: 8 }, 'at least `prefix`'],
  [{ pilotCarriers: [0] }, 'cannot hold 0'],
  [{ pilotCarriers: [7, 7] }, 'cannot hold 7'],
  [{ pilots: [1, 1] }, 'must list 4 values'],
])('%j is refused', async (params, message) => {
  await expect(runBlock(ofdmModulator, params, { input: symbols({ carriers: 48 }) })).rejects.toThrow(message);
});
