import fc from 'fast-check';
import {
  awgn,
  bits,
  blockErrors,
  demap,
  direct,
  ldpcDecoder,
  ldpcEncoder,
  mapper,
  mismatch,
  nrDecoder,
  nrEncoder,
} from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { KeyedRandom } from '../../../src/base/keyed-random.js';
import { transportBlock } from './reference.js';
import { encoded, received } from './support.js';

const widths = { bpsk: 1, qpsk: 2, '16qam': 4, '64qam': 6, '256qam': 8 };
const algorithms = ['min-sum', 'sum-product'];

function payloadOf(count, seed = 1) {
  const random = new KeyedRandom(seed, 'payload');
  return Uint8Array.from({ length: count }, () => random.integer(2));
}

const decoded = async (decoder, params, frame) => (await runBlock(decoder, params, { input: [frame] }))[0];

test.each([
  ['one bit', 1, 40, 0.5, 'bpsk', 1, 0],
  ['a buffer that wraps', 100, 2000, 0.05, 'qpsk', 1, 3],
  ['nine columns of base graph 2', 552, 4712, 120 / 1024, 'qpsk', 1, 0],
  ['a start among the fillers', 300, 900, 0.9, '64qam', 1, 1],
  ['the last size of base graph 2 at any rate', 292, 360, 0.8, '16qam', 2, 2],
  ['the first size of base graph 1', 293, 360, 0.8, '256qam', 1, 0],
  ['two codewords of unequal length', 3840, 16008, 0.24, '16qam', 2, 0],
])('nr-encoder follows the standard with %s', async (_, count, G, R, modulation, layers, rv) => {
  const payload = payloadOf(count);
  const frame = await encoded(nrEncoder, { codedBits: G, rate: R, modulation, layers, rv }, payload);
  expect(frame.bits.values.join('')).toBe(
    transportBlock([...payload], { G, R, Qm: widths[modulation], layers, rv }).join(''),
  );
});

test('any transport block comes back, at any rate and redundancy version', async () => {
  const sizes = fc.record({
    count: fc.oneof(fc.integer({ min: 24, max: 700 }), fc.integer({ min: 700, max: 20_000 })),
    share: fc.double({ min: 0.1, max: 1, noNaN: true }),
    modulation: fc.constantFrom(...Object.keys(widths)),
    layers: fc.integer({ min: 1, max: 4 }),
    rv: fc.integer({ min: 0, max: 3 }),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(sizes, async ({ count, share, seed, ...params }) => {
    // Without the first transmission, the others are sure to decode only once they reach round the buffer.
    const rate = (share * (params.rv ? 0.19 : 0.85) * count) / (count + 24);
    const payload = payloadOf(count, seed);
    const frame = await decoded(nrDecoder, {}, received(await encoded(nrEncoder, { rate, ...params }, payload)));
    return frame.crcOk[0] === 1 && Buffer.compare(frame.bits.values, payload) === 0;
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('any bare codeword comes back, whatever the scale of its LLRs', async () => {
  const sizes = fc.record({
    count: fc.oneof(fc.integer({ min: 12, max: 700 }), fc.integer({ min: 700, max: 8448 })),
    rate: fc.double({ min: 0.08, max: 0.83, noNaN: true }),
    magnitude: fc.constantFrom(0.01, 1, 20, 1e30, Infinity),
    algorithm: fc.constantFrom(...algorithms),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(sizes, async ({ count, rate, magnitude, algorithm, seed }) => {
    const payload = payloadOf(count, seed);
    const sent = await encoded(ldpcEncoder, { codedBits: Math.ceil(count / rate) }, payload);
    const frame = received(sent, algorithm === 'min-sum' ? magnitude : Math.max(magnitude, 20));
    return Buffer.compare((await decoded(ldpcDecoder, { algorithm }, frame)).bits.values, payload) === 0;
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each(algorithms)('%s makes no error at 40 dB, however long it goes on', async (algorithm) => {
  for (const modulation of ['qpsk', '256qam']) {
    const sent = bits({ users: 2, count: 500 }).pipe(
      ldpcEncoder({ codedBits: 1000, modulation }),
      mapper({ carriers: 7 }),
    );
    const decoder = ldpcDecoder({ algorithm, iterations: 60, earlyStop: false });
    const input = sent.pipe(awgn({ snrDb: 40 }), direct(), demap(), decoder);
    expect(await runBlock(blockErrors, {}, { input, frames: 4 })).toMatchObject({ blocks: 8, blockErrors: 0 });
  }
});

test.each(algorithms)('%s mends a wrong bit in the last check of a row', async (algorithm) => {
  const payload = payloadOf(22 * 36);
  const frame = received(await encoded(ldpcEncoder, { codedBits: 1100, baseGraph: 1 }, payload), 6);
  for (let place = 35; place < 20 * 36; place += 36) {
    const llr = frame.llr.with(place, -frame.llr[place]);
    expect((await decoded(ldpcDecoder, { algorithm }, { ...frame, llr })).bits.values).toEqual(payload);
  }
});

test('LLRs that say nothing fail the CRC, and NaN is refused', async () => {
  const sent = await encoded(nrEncoder, { mcs: 5 }, payloadOf(200));
  expect((await decoded(nrDecoder, {}, received(sent, 0))).crcOk[0]).toBe(0);
  await expect(decoded(nrDecoder, {}, received(sent, NaN))).rejects.toThrow('NaN');
});

test('a decoder can be told the code, and refuses a part of one or one of another kind', async () => {
  const payload = payloadOf(200);
  const { llr, code } = received(await encoded(nrEncoder, { mcs: 12 }, payload));
  expect((await decoded(nrDecoder, { payloadBits: 200, mcs: 12 }, { llr })).bits.values).toEqual(payload);
  await expect(decoded(nrDecoder, { payloadBits: 200, mcs: 13 }, { llr })).rejects.toThrow('do not fit');
  await expect(decoded(nrDecoder, {}, { llr })).rejects.toThrow('set `payloadBits`');
  await expect(decoded(nrDecoder, { mcs: 0 }, { llr, code })).rejects.toThrow('leave out `mcs`');
  await expect(decoded(nrDecoder, {}, { llr, code: { ...code, lifting: 2 } })).rejects.toThrow('do not go together');
  await expect(decoded(ldpcDecoder, {}, { llr, code })).rejects.toThrow('use `nr-decoder`');
});

test.each([-6, 6])('the default decoder bears a noise power that is wrong by %i dB', async (noisePowerDb) => {
  const sent = bits({ count: 1152 }).pipe(ldpcEncoder({ codedBits: 2304, modulation: '16qam' }), mapper());
  const input = sent.pipe(awgn({ ebN0Db: 4.3 }), mismatch({ noisePowerDb }), direct(), demap(), ldpcDecoder());
  expect((await runBlock(blockErrors, {}, { input, frames: 40 })).bler).toBeLessThan(0.1);
});
