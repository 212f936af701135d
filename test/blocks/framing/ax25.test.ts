import { ax25, complexArray } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { checksumOf, flags, frameBits, levelsOf, payload } from './support.js';

async function packetsOf(levels, params = {}, cut = levels.length) {
  const input = [];
  for (let at = 0; at < levels.length; at += cut) {
    const part = levels.slice(at, at + cut);
    input.push({ estimate: complexArray([1, 1, part.length], part), streamStart: at, sampleRateHz: 1200 });
  }
  return (await runBlock(ax25, params, { input })).flatMap(({ packets }) => packets);
}

const sent = [payload(1), new Uint8Array(20).fill(0xff), new Uint8Array(20).fill(0x7e), payload(2, 330)];
// The last two frames share one flag.
const bits = flags(4) + sent.map((bytes, i) => frameBits(bytes) + flags(i === 2 ? 1 : 2)).join('');

test('the test’s transmitter has the check value of CRC-16/X-25', () => {
  const digits = [...Buffer.from('123456789')].map((byte) => [...byte.toString(2).padStart(8, '0')].reverse().join(''));
  expect(parseInt([...checksumOf(digits.join(''))].reverse().join(''), 2)).toBe(0x906e);
});

test.each([true, false])('finds the frames in either polarity and under any cuts, scrambler %s', async (scrambler) => {
  const levels = levelsOf(bits, scrambler);
  const found = await packetsOf(levels, { scrambler });
  expect(found.map(({ bytes }) => bytes)).toEqual(sent);
  expect(found[0]).toMatchObject({ ok: true, sample: 32, timeS: 32 / 1200, linkType: 3 });
  const inverted = levels.map((level) => -level);
  expect(await packetsOf(inverted, { scrambler }, 1)).toEqual(found);
});

test('gives a spoilt frame as bad, and passes over an aborted and a short one', async () => {
  const frames = [
    frameBits(payload(3), 9),
    `${frameBits(payload(4))}1111111`,
    frameBits(payload(5, 14)),
    frameBits(sent[0]),
  ];
  const found = await packetsOf(levelsOf(flags(5) + frames.join(flags(2)) + flags(1)));
  expect(found.map(({ ok, bytes }) => [ok, bytes.length])).toEqual([
    [false, 40],
    [true, 40],
  ]);
});

test('a million bits of noise give no good frame, and hardly a bad one', async () => {
  const noise = Array.from(payload(6, 1e6), (byte) => byte - 127.5);
  const found = await packetsOf(noise);
  expect(found.filter(({ ok }) => ok)).toEqual([]);
  expect(found.length).toBeLessThan(4);
});

test('refuses symbols that are not BPSK', async () => {
  const input = [{ estimate: complexArray([1, 1, 4]), modulation: 'qpsk' }];
  await expect(runBlock(ax25, {}, { input })).rejects.toThrow('bpsk symbols, not qpsk');
});
