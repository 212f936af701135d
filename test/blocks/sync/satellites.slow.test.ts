import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rxsdrJson } from '../../support/cli.js';
import { lacksPublicData, publicData, scratchFolder } from '../../support/machine.js';
import { audioOf, packetsIn } from './pass.js';
import { cutUp, randomLengths } from './support.js';

async function decoded(values) {
  const path = join(scratchFolder(), 'frames.jsonl');
  const settings = Object.entries({ ...values, 'out.path': path }).flatMap(([key, value]) => [
    '--set',
    `${key}=${value}`,
  ]);
  await rxsdrJson(['run', 'satellite', ...settings]);
  return readFileSync(path, 'utf8').split('\n').filter(Boolean).map(JSON.parse);
}

test('the example finds the beacons of its recording, where they were put', async () => {
  const lines = await decoded({});
  const texts = lines.map(({ hex }) => Buffer.from(hex, 'hex').subarray(16).toString());
  expect(texts).toEqual([1, 2, 3].map((number) => `Beacon ${number} from a simulated satellite`));
  // Twelve flags take 0.08 s.
  expect(lines.map(({ timeS }) => timeS)).toEqual(
    [0.2001, 1.1003, 2.0507].map((start) => expect.closeTo(start + 0.08, 2)),
  );
});

test.skipIf(lacksPublicData()).each([-200, 0, 200])(
  'finds all 62 frames of six satellites, tuned %d Hz off',
  async (error) => {
    const list = readFileSync(publicData('captures/satellites/frames.csv'), 'utf8').trim().split(/\r?\n/);
    const rows = list.slice(1).map((line) => line.split(','));
    const found = [];
    for (const [file, baud, , centre] of new Map(rows.map((row) => [row[0], row])).values()) {
      const source = { 'source.path': publicData(`captures/satellites/${file}`) };
      const lines = await decoded({
        ...source,
        'tune.offsetHz': Number(centre) + error,
        'receiver.symbolRateHz': baud,
      });
      found.push(...lines.map(({ hex }) => createHash('sha1').update(hex, 'hex').digest('hex')));
    }
    expect(found.sort()).toEqual(rows.map((row) => row[5]).sort());
  },
);

const zigzag = (hertzPerSecond, reach) => (t) => Math.abs(((hertzPerSecond * t) % (4 * reach)) - 2 * reach) - reach;

// At 12 dB an ideal receiver loses one frame in 300,000.
test.each([
  ['after silence', { snrDb: Infinity, offsetHz: () => 200 }],
  ['after noise, 380 Hz off', { offsetHz: () => -380, centreHz: 1900 }],
  ['with 300 Hz/s of drift', { offsetHz: zigzag(300, 300) }],
  ['with Doppler corrected in steps of 40 Hz', { offsetHz: (t) => ((50 * t) % 40) - 20, snrDb: 14 }],
  ['with a wobbling carrier', { offsetHz: (t) => 15 * Math.sin(60 * t), snrDb: 14 }],
  ['with 10 dB of fading', { gain: (t) => 0.65 + 0.35 * Math.sin(9 * t), snrDb: 22 }],
  ['with a clock 0.2% off', { ppm: 2000 }],
  ['without the scrambler', { scrambler: false }],
  ['with other pulses', { rolloff: 1 }],
  ['at 9600 Bd and 44.1 kHz', { baud: 9600, rate: 44100, centreHz: 12000, offsetHz: () => 200 }],
])('finds every short burst behind four flags %s', async (_name, conditions) => {
  const pass = await audioOf({ rate: 11025, bursts: 12, ...conditions });
  const found = await packetsIn([pass.frame], pass);
  expect(found.filter(({ ok }) => ok).map(({ bytes }) => bytes)).toEqual(pass.sent);
});

test('the packets and their places do not depend on the cuts, down to one sample', async () => {
  const pass = await audioOf({ rate: 8000, bursts: 3, offsetHz: zigzag(100, 200) });
  const whole = await packetsIn([pass.frame], pass);
  expect(whole).toHaveLength(3);
  for (const lengths of [() => 1, randomLengths(5000)]) {
    expect(await packetsIn(cutUp(pass.frame, lengths), pass)).toEqual(whole);
  }
});
