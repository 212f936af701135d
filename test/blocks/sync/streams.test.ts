import { lastValueFrom, map, take } from 'rxjs';
import {
  agc,
  carrierSync,
  coarseFrequency,
  complexArray,
  mapSamples,
  plain,
  pskReceiver,
  symbols,
  symbolSync,
  toDb,
} from 'rxsdr';
import { describe, expect, test } from 'vitest';
import { burst, cutUp, errorOf, outputOf, randomLengths } from './support.js';

const blocks = [agc, coarseFrequency, symbolSync, carrierSync, pskReceiver].map((block) => [
  block.definition.type,
  block,
]);
const suited = (block, frame) => (block === carrierSync ? { ...frame, samplesPerSymbol: 1 } : frame);

const largestGap = (a, b) =>
  a.re.reduce((most, re, i) => Math.max(most, Math.hypot(re - b.re[i], a.im[i] - b.im[i])), 0);

/** The frame with each sample times `gain` of its place. */
function scaled(frame, gain) {
  const [re, im] = [frame.signal.re, frame.signal.im].map((plane) => plane.map((value, n) => value * gain(n)));
  return { ...frame, signal: { ...frame.signal, re, im } };
}

describe.each(blocks)('%s', (_type, block) => {
  test.each([
    { modulation: 'bpsk', samples: 6.67, offset: 0.2, length: 2500 },
    { modulation: '16qam', samples: 2.5, offset: 0.05, users: 2 },
  ])('gives the same however the stream is cut: %j', async (link) => {
    const frame = suited(block, await burst({ ...link, snrDb: 20 }));
    const whole = await outputOf(
      block,
      {},
      cutUp(frame, () => Infinity),
    );
    const cut = await outputOf(block, {}, cutUp(frame, randomLengths(2000)));
    expect(cut.shape).toEqual(whole.shape);
    expect(largestGap(cut, whole)).toBeLessThan(1e-3);
  });

  test('takes silence, one tiny sample and the shortest inputs', async () => {
    for (const length of [1, 2, 7, 5000]) {
      const signal = complexArray([1, 1, length]);
      signal.re[length >> 1] = length > 2 ? 1e-42 : 0;
      const input = [suited(block, { signal, modulation: 'qpsk', samplesPerSymbol: 4 })];
      const { re, im, shape } = await outputOf(block, {}, input);
      expect([...re, ...im].every(Number.isFinite)).toBe(true);
      expect(Math.abs(shape[2] - length / ([symbolSync, pskReceiver].includes(block) ? 4 : 1))).toBeLessThan(1);
    }
  });
});

test.each([
  ['silence', (n) => (n < 8000 ? 0 : 1)],
  ['a rise of 80 dB', (n) => (n < 8000 ? 1e-4 : 1)],
  ['a fall of 80 dB', (n) => (n < 8000 ? 1 : 1e-4)],
  ['a fall from 1e30 to 1e-30', (n) => (n < 8000 ? 1e30 : 1e-30)],
  ['a click', (n) => (n === 8000 ? 1e12 : 1)],
  ['NaN', (n) => (n > 7000 && n < 8000 ? NaN : 1)],
  ['infinity', (n) => (n === 8000 ? Infinity : 1)],
])('the receiver and agc have recovered 1000 symbols after %s', async (_name, gain) => {
  const frame = await burst({ modulation: '16qam', length: 5000 });
  const input = cutUp(scaled(frame, gain), () => 4096);
  const estimate = await outputOf(pskReceiver, {}, input);
  const lags = [-3, -2, -1, 0, 1, 2, 3];
  expect(toDb(errorOf(estimate, frame.symbols.values, { from: 3000, to: 4990, lags }))).toBeLessThan(-29);
  expect(plain.energy(await outputOf(agc, {}, input), 12000, 20000) / 8000).toBeCloseTo(1, 1);
});

test('says when it takes samples as 0', async () => {
  const warnings = [];
  const sent = symbols({ length: 100 }, { onWarning: (_block, message) => warnings.push(message) });
  const spoil = map((frame) => scaled(frame, (n) => (n === 7 ? NaN : 1)));
  await lastValueFrom(sent.pipe(take(1), spoil, agc()));
  expect(warnings).toEqual([expect.stringContaining('NaN')]);
});

test('agc gives a steady signal the power asked for, from the first sample to the last', async () => {
  const signal = mapSamples(complexArray([1, 1, 3001]), (sample) => Object.assign(sample, { re: 3e-3, im: -4e-3 }));
  const { re, im } = await outputOf(agc, { power: 25 }, [{ signal }]);
  expect(largestGap({ re, im }, { re: re.map(() => 3), im: im.map(() => -4) })).toBeLessThan(1e-5);
});
