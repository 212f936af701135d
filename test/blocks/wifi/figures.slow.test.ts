import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { complexArray, wifiReceiver } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { kernelsFor } from 'rxsdr/testing';
import { from, lastValueFrom, reduce } from 'rxjs';
import { expect, test } from 'vitest';
import { KeyedRandom } from '../../../src/base/keyed-random.js';
import { lacksPublicData, lacksPython, publicData } from '../../support/machine.js';
import { air, mpdusOf, numpyPackets, receive } from './air.js';

async function resultOf(blocks, frames) {
  const graph = { version: 1, seed: 1, blocks, connect: [Object.keys(blocks).join(' -> ')], stop: { frames } };
  return Object.values((await runFlowgraph(graph, { workers: 1 })).points[0].sinks.out)[0];
}

function captureOf(name) {
  const file = readFileSync(publicData(`captures/wifi/${name}`));
  const plane = (offset) => Array.from({ length: file.length / 4 }, (_, n) => file.readInt16LE(4 * n + offset));
  return complexArray([1, 1, file.length / 4], plane(0), plane(2));
}

test.skipIf(lacksPublicData())('all 310 packets of the public captures come out, however they are cut', async () => {
  const lines = readFileSync(publicData('captures/wifi/packets.csv'), 'utf8').trim().split('\n').slice(1);
  const rows = lines.map((line) => line.split(','));
  expect(rows).toHaveLength(310);
  const random = new KeyedRandom(1, 'cuts');
  for (const name of new Set(rows.map(([file]) => file))) {
    const listed = rows.filter(([file]) => file === name);
    for (const longest of [200, 5000]) {
      const { packets } = await receive(captureOf(name), { nextLength: () => 1 + random.integer(longest) });
      expect(packets.map(({ bytes }) => createHash('sha1').update(bytes).digest('hex'))).toEqual(
        listed.map((row) => row[7]),
      );
      packets.forEach(({ sample, details }, i) => {
        expect(Math.abs(sample - Number(listed[i][1]))).toBeLessThan(3);
        expect(Math.abs(details.carrierOffsetHz - Number(listed[i][8]))).toBeLessThan(1500);
      });
    }
  }
});

test.each([
  [6, 'bpsk', '1/2', 0.3],
  [54, '64qam', '3/4', 17.6],
])(
  'at %d Mbit/s, 1000 bytes reach an error rate of 0.1 within 1.2 dB of the bare code',
  async (rateMbps, modulation, rate, snrDb) => {
    const ideal = {
      tx: { type: 'bits', count: 8022 },
      encoder: { type: 'conv-encoder', rate },
      mapper: { type: 'mapper', modulation },
      noise: { type: 'awgn', snrDb },
      equalizer: { type: 'direct' },
      demap: { type: 'demap' },
      decoder: { type: 'viterbi' },
      out: { type: 'block-errors' },
    };
    const real = {
      source: { type: 'wifi-packets', bytes: 1000 },
      tx: { type: 'wifi-transmitter', rateMbps, gapSamples: 205 },
      offset: { type: 'frequency-offset', cyclesPerSample: 0.007 },
      noise: { type: 'awgn', snrDb: snrDb + 1.2 },
      receiver: { type: 'wifi-receiver' },
      out: { type: 'packets' },
    };
    expect((await resultOf(ideal, 400)).bler).toBeGreaterThan(0.1);
    expect((await resultOf(real, 400)).per).toBeLessThan(0.1);
  },
);

test('noise gives no packet in 100 million samples', async () => {
  const [kernels, random, length] = [kernelsFor('simd'), new KeyedRandom(1, 'noise'), 100_000];
  function* noise() {
    for (let index = 0; index < 1000; index++) {
      yield { index, streamStart: index * length, signal: kernels.gaussian([1, 1, length], 1, random) };
    }
  }
  const count = reduce((sum, { packets, undecoded }) => sum + packets.length + undecoded.length, 0);
  expect(await lastValueFrom(from(noise()).pipe(wifiReceiver(), count))).toBe(0);
});

test.skipIf(lacksPython('numpy')).each([40, -150])(
  'the longest packets survive a clock error of %d ppm',
  async (ppm) => {
    const requests = [
      { rate: 6, bytes: 4095 },
      { rate: 54, bytes: 4095 },
      { mcs: 7, sgi: 1, subframes: 20, bytes: 1500 },
      { mcs: 12, sgi: 1, subframes: 20, bytes: 1500 },
    ];
    const packets = numpyPackets(requests.map((request) => ({ ...request, ppm })));
    const offset = packets.map((packet) => ({ ...packet, offsetHz: 2400 * ppm }));
    const echoes = [
      [1, -6],
      [3, -12],
    ];
    expect((await receive(air(offset, { antennas: 2, snrDb: 28, echoes, after: 0 }))).good).toEqual(mpdusOf(packets));
  },
);

test.skipIf(lacksPython('numpy'))('two streams survive echoes that fill either guard interval', async () => {
  for (const [sgi, last] of [
    [0, 14],
    [1, 6],
  ]) {
    const packets = numpyPackets([{}, { mapping: 'expansion' }].map((more) => ({ mcs: 13, sgi, bytes: 300, ...more })));
    const many = Array.from({ length: 10 }, () => packets).flat();
    const echoes = [
      [last / 2, 0],
      [last, -3],
    ];
    expect((await receive(air(many, { antennas: 3, snrDb: 28, echoes }))).good).toEqual(mpdusOf(many));
  }
});
