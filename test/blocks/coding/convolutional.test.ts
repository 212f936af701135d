import { readFileSync } from 'node:fs';
import { bits, convEncoder, convolutionalCode, mapper, viterbi } from 'rxsdr';
import { kernelsFor, runBlock } from 'rxsdr/testing';
import { firstValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { KeyedRandom } from '../../../src/base/keyed-random.js';
import { lacksPublicData, publicData } from '../../support/machine.js';

const { encode, decode } = convolutionalCode;
const rates = ['1/2', '2/3', '3/4', '5/6'];
const random = new KeyedRandom(1, 'convolutional');
const withTail = (count) => Uint8Array.from({ length: count + 6 }, (_, i) => (i < count ? random.integer(2) : 0));
const noisy = (coded, deviation) => Float32Array.from(coded, (bit) => 2 * bit - 1 + deviation * random.normal());
const differences = (a, b) => a.reduce((count, bit, i) => count + Number(bit !== b[i]), 0);

test.each([
  ['1/2', '11011111001011'],
  ['2/3', '11011100111'],
  ['3/4', '1101110011'],
  ['5/6', '110110101'],
])('conv-encoder answers a single 1 with its generators, punctured to %s', async (rate, expected) => {
  const [frame] = await runBlock(
    convEncoder,
    { rate },
    { input: [{ bits: { shape: [1, 1], values: Uint8Array.of(1) } }] },
  );
  expect(frame.bits.values.join('')).toBe(expected);
});

test.skipIf(lacksPublicData())('the encoder gives the coded bits of 802.11a Annex G', () => {
  const annex = JSON.parse(readFileSync(publicData('vectors/wifi_80211a_annex_g.json'), 'utf8'));
  const bitsOf = (hex) =>
    Uint8Array.from([...hex].flatMap((digit) => [...parseInt(digit, 16).toString(2).padStart(4, '0')]));
  expect(encode(bitsOf(annex.G7_signal_bits), '1/2')).toEqual(bitsOf(annex.G8_signal_coded));
  expect(encode(bitsOf(annex.G16_scrambled_first_144), '3/4')).toEqual(bitsOf(annex.G18_symbol1_coded_rate_3_4));
});

test.each(rates)('at rate %s the decoder finds the block that an exhaustive search finds', (rate) => {
  const blocks = Array.from({ length: 128 }, (_, n) => Uint8Array.from({ length: 13 }, (_, i) => (n >> i) & 1));
  const words = blocks.map((block) => encode(block, rate));
  for (let trial = 0; trial < 40; trial++) {
    // Whole numbers are rounded without loss.
    const llr = noisy(words[trial], 1.5).map((value) => Math.round(4 * value));
    const score = (word) => word.reduce((sum, bit, i) => sum + (2 * bit - 1) * llr[i], 0);
    for (const backend of ['simd', 'ts']) {
      const decoded = decode(kernelsFor(backend), llr, { steps: 13, rate });
      expect(score(encode(decoded, rate))).toBe(Math.max(...words.map(score)));
    }
  }
});

test('neither a long block, nor the scale, nor certain or very weak bits upset the decoder', () => {
  const sent = withTail(200_000);
  const llr = noisy(encode(sent, '1/2'), 0.35);
  const changes = [
    (value) => 1e-30 * value,
    (value) => 1e30 * value,
    (value, i) => (i % 3 ? value : Math.abs(value) > 1 ? value * Infinity : 0),
    (value, i) => (i % 5 < 2 ? 1e4 * Math.sign(value) * Number(Math.abs(value) > 0.8) : value),
    (value, i) => (i < 300_000 ? 1e4 * value : value),
  ];
  for (const change of changes) {
    expect(differences(sent, decode(kernelsFor('simd'), llr.map(change), { steps: sent.length, rate: '1/2' }))).toBe(0);
  }
});

test('random sizes, rates and users come through the blocks', async () => {
  for (let trial = 0; trial < 24; trial++) {
    const source = bits({ users: 1 + random.integer(3), count: 1 + random.integer(300) });
    const { bits: coded, code, payload } = await firstValueFrom(source.pipe(convEncoder({ rate: rates[trial % 4] })));
    const [frame] = await runBlock(viterbi, {}, { input: [{ llr: noisy(coded.values, 0.2), code }] });
    expect(frame.bits).toEqual(payload);
  }
});

test('sizes that do not fit, and other codes, are refused', async () => {
  const link = bits({ count: 1001 }).pipe(convEncoder(), mapper({ modulation: '16qam' }));
  await expect(firstValueFrom(link)).rejects.toThrow(/nearest/);
  const input = [{ llr: new Float32Array(8), code: { kind: 'ldpc' } }];
  await expect(runBlock(viterbi, {}, { input })).rejects.toThrow('not the code `ldpc`');
});
