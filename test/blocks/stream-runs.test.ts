// Whole flowgraphs on streams.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject, sliceSamples } from 'rxsdr';
import { openArrayFile, runFlowgraph, save } from 'rxsdr/node';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { theoryFor } from '../../src/report/theory-curve.js';
import { scratchFolder } from '../support/machine.js';
import { cut, noise } from '../support/streams.js';

const chain = (blocks, more) => ({ blocks, connect: [Object.keys(blocks).join(' -> ')], ...more });
const pointOf = async (flowgraph) => (await runFlowgraph(flowgraph, { workers: 1 })).points[0];

function ones(count, length) {
  const path = join(scratchFolder(), 'ones.cf32');
  writeFileSync(
    path,
    Float32Array.from({ length: 2 * count }, (_, i) => 1 - (i % 2)),
  );
  return { type: 'recording', path, length };
}

test.each([4096, 1])('sum pairs samples, and ends with the shorter of two streams (cuts of %i)', async (length) => {
  const log = { type: 'constellation', points: 1e5 };
  const blocks = { long: ones(10007, 4096), short: ones(5000, length), sum: 'sum', log };
  const { sinks } = await pointOf({ blocks, connect: ['long -> sum -> log', 'short -> sum'] });
  expect(sinks.log.sum.re).toEqual(Array(5000).fill(2));
});

test('a stream of symbols and its noise do not depend on the length of its cuts', async () => {
  const link = (length) => {
    const tx = { type: 'symbols', length, continuous: true };
    return chain({ tx, noise: { type: 'awgn', snrDb: 3 }, log: 'constellation' }, { stop: { frames: 3000 / length } });
  };
  expect((await pointOf(link(30))).sinks).toEqual((await pointOf(link(3000))).sinks);
});

test('the theory holds through pulse-shape and matched-filter', async () => {
  const blocks = {
    tx: { type: 'symbols', length: 5000 },
    shape: { type: 'pulse-shape' },
    noise: { type: 'awgn', snrDb: 6 },
    matched: { type: 'matched-filter', decimate: true },
    eq: { type: 'direct' },
    ser: { type: 'errors' },
  };
  const flowgraph = chain(blocks, { stop: { frames: 10 } });
  // 2q − q², with q = Q(√SNR).
  const ser = 0.04548;
  expect(theoryFor(flowgraph, {}, 'eq', allBlocks).ser).toBeCloseTo(ser, 4);
  expect((await pointOf(flowgraph)).sinks.ser.eq.ser / ser).toBeCloseTo(1, 1);
});

test('awgn warns when a recording holds its own draws, and only then', async () => {
  const path = join(scratchFolder(), 'run.cf32');
  const added = { type: 'awgn', noisePower: 1 };
  await pointOf(chain({ source: ones(5000, 1000), noise: added, out: { type: 'record', path } }));
  const replay = (seed) => chain({ source: { type: 'recording', path }, noise: added, psd: 'spectrum' }, { seed });
  expect(JSON.stringify(await runFlowgraph(replay(1)))).toContain('holds this very noise');
  expect(JSON.stringify(await runFlowgraph(replay(2)))).not.toContain('holds this very noise');
});

test('save lays a stream into rows with no gap, and fills bursts up to the longest', async () => {
  const signal = noise(10);
  const saved = async (input) => {
    const path = join(scratchFolder(), 'y.npz');
    await runBlock(save, { path }, { input, onWarning() {} });
    const { shape, re } = (await openArrayFile(path)).pick('y').read();
    return [shape, [...re]];
  };
  expect(await saved(cut({ signal }, 4, 1, 5))).toEqual([
    [3, 1, 4],
    [...signal.re, 0, 0],
  ]);
  const bursts = [2, 3].map((length) => ({ signal: sliceSamples(signal, 0, length) }));
  const [a, b, c] = signal.re;
  expect(await saved(bursts)).toEqual([
    [2, 1, 3],
    [a, b, 0, a, b, c],
  ]);
});

test('every impairment does something when it is injected bare', async () => {
  const blocks = {
    tx: { type: 'symbols', users: 2, length: 200 },
    channel: { type: 'rayleigh', antennas: 4 },
    noise: { type: 'awgn', snrDb: 20 },
    eq: 'lmmse',
    ser: 'errors',
  };
  const link = chain(blocks, { stop: { frames: 1 } });
  const mseOf = async (flowgraph) => (await pointOf(flowgraph)).sinks.ser.eq.mse;
  const clean = await mseOf(link);
  for (const { type } of allBlocks.definitions.filter(({ category }) => category === 'impairment')) {
    expect(Math.abs((await mseOf(inject(link, `noise: ${type}`))) / clean - 1), type).toBeGreaterThan(1e-3);
  }
  expect(await mseOf(inject(link, 'noise: iq-imbalance gainDb=0'))).toBe(clean);
});
