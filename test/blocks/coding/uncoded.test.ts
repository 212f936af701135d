import { awgn, bits, blockErrors, constellationOf, demap, direct, mapper, symbols } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';

const rowsOf = (...rows) => ({ shape: [rows.length, rows[0].length], values: Uint8Array.from(rows.flat()) });

test('mapper fills the carriers first, with the first bit highest, and hides the bits', async () => {
  const input = [{ bits: rowsOf([0, 0, 0, 1, 1, 0], [1, 1, 1, 0, 0, 1]) }];
  const [frame] = await runBlock(mapper, { carriers: 2 }, { input });
  const { indices, values } = frame.symbols;
  expect(values.shape).toEqual([2, 2, 2]);
  expect([0, 4, 1, 2, 6, 3].map((place) => indices[place])).toEqual([0, 1, 2, 3, 2, 1]);
  expect([...values.im]).toEqual([...indices].map((label) => constellationOf('qpsk').im[label]));
  expect(frame.bits).toBeUndefined();
});

test('mapper refuses bits that fill no symbols, and bytes that are no bits', async () => {
  const map = (input) => runBlock(mapper, { modulation: '16qam' }, { input });
  await expect(map(bits({ count: 1001 }))).rejects.toThrow('1000 and 1004');
  await expect(map([{ bits: rowsOf([0, 1, 2, 1]) }])).rejects.toThrow('the value 2');
});

test.each([1, 97])('QPSK on %i carriers has the BER of the closed form, whatever the padding', async (carriers) => {
  const link = bits({ users: 2, count: 200 }).pipe(mapper({ carriers }), awgn({ ebN0Db: 4 }), direct(), demap());
  const result = await runBlock(blockErrors, {}, { input: link, frames: 400 });
  const ber = 0.0125008; // Q(√(2·10^0.4))
  expect(result).toMatchObject({ blocks: 800, bits: 160_000, undetected: null });
  expect(Math.abs(result.ber / ber - 1)).toBeLessThan(0.07);
  expect(result.bler).toBeCloseTo(1 - (1 - ber) ** 200, 1);
  expect(result.throughput).toBeCloseTo(4 * (1 - result.bler), 9);
});

test('`ebN0Db` allows for the modulation and for any code', async () => {
  const noiseOf = async (input) => (await runBlock(awgn, { ebN0Db: 10 }, { input, frames: 1 }))[0].noisePower;
  expect(await noiseOf(symbols({ modulation: '64qam' }))).toBeCloseTo(0.1 / 6, 12);
  const repeated = [{ payload: rowsOf([1, 0]), bits: rowsOf([1, 1, 1, 0, 0, 0]) }];
  expect(await noiseOf(await runBlock(mapper, {}, { input: repeated }))).toBeCloseTo(0.1 / (2 / 3), 12);
});

test('a block is lost to a wrong bit or a failed CRC, and a wrong block whose CRC holds is undetected', async () => {
  const payload = rowsOf([0, 0], [0, 0], [0, 0], [0, 0]);
  const input = [{ payload, bits: rowsOf([0, 0], [1, 1], [0, 1], [0, 0]), crcOk: Uint8Array.of(1, 1, 0, 0) }];
  const result = await runBlock(blockErrors, {}, { input });
  expect(result).toMatchObject({ blockErrors: 3, bitErrors: 3, undetected: 1, perUser: { bler: [0, 1, 1, 1] } });
});
