import { join } from 'node:path';
import { openArrayFile, runFlowgraph, writeArrayFile } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/machine.js';

async function run(blocks, ...branches) {
  const connect = branches.length ? branches : [Object.keys(blocks).join(' -> ')];
  return (await runFlowgraph({ blocks, connect, stop: { frames: 12 } }, { workers: 1 })).points[0].sinks;
}

const decoding = { decoder: { type: 'nr-decoder' }, bler: { type: 'block-errors' } };
const detecting = { eq: { type: 'lmmse' }, demap: { type: 'demap' } };

async function savedLink(name) {
  const path = join(scratchFolder(), name);
  const link = {
    tx: { type: 'bits', users: 2, count: 100 },
    encoder: { type: 'nr-encoder', codedBits: 240, modulation: '16qam' },
    mapper: { type: 'mapper', carriers: 7 },
    channel: { type: 'rayleigh', antennas: 4 },
    noise: { type: 'awgn', snrDb: 8 },
    ...detecting,
    ...decoding,
  };
  const sinks = await run({ ...link, out: { type: 'save', path } }, Object.keys(link).join(' -> '), 'demap -> out');
  expect(sinks.bler.decoder.bler).toSatisfy((bler) => bler > 0 && bler < 1);
  return { path, counts: sinks.bler.decoder };
}

test.each(['link.npz', 'link.mat'])('%s gives the same counts, from its LLRs and from its signal', async (name) => {
  const { path, counts } = await savedLink(name);
  const data = { type: 'dataset', path, modulation: '16qam' };
  expect((await run({ data, ...decoding })).bler.decoder).toEqual(counts);
  expect((await run({ data, ...detecting, ...decoding })).bler.decoder).toEqual(counts);
});

test('LLRs of the other sign are decoded by a decoder that is told the code', async () => {
  const saved = await savedLink('ours.npz');
  const ours = await openArrayFile(saved.path);
  const [llr, payload] = ['blockLlr', 'payload'].map((name) => ours.pick(name).read());
  expect([llr.shape, payload.shape]).toEqual([
    [12, 2, 240],
    [12, 2, 100],
  ]);
  const path = join(scratchFolder(), 'theirs.mat');
  writeArrayFile(path, {
    llr: { shape: llr.shape, re: llr.re.map((x) => -x) },
    bits: { shape: payload.shape, re: payload.re },
  });
  const told = (codedBits) => ({
    data: { type: 'dataset', path, positiveLlr: 0 },
    ...decoding,
    decoder: { type: 'nr-decoder', payloadBits: 100, codedBits, modulation: '16qam' },
  });
  expect((await run(told(240))).bler.decoder).toEqual({
    ...saved.counts,
    bitsPerSymbol: null,
    throughput: null,
    throughputInterval: null,
  });
  await expect(run(told(120))).rejects.toThrow('120 coded bits, but a block has 240');
  await expect(run({ ...told(240), ...decoding })).rejects.toThrow('set `payloadBits`');
});

test("a file's bits are encoded and saved, and other values are refused", async () => {
  const [path, out] = ['in.npz', 'out.npz'].map((name) => join(scratchFolder(), name));
  const blocks = {
    data: { type: 'dataset', path },
    encoder: { type: 'ldpc-encoder', codedBits: 60, lifting: 2 },
    out: { type: 'save', path: out },
  };
  const message = Float32Array.from({ length: 20 }, (_, i) => Number(i % 3 === 0));
  writeArrayFile(path, { bits: { shape: [20], re: message } });
  await run(blocks);
  const { shape, re } = (await openArrayFile(out)).pick('bits').read();
  expect([shape, re.slice(0, 16)]).toEqual([[1, 1, 60], message.slice(4)]);
  writeArrayFile(path, { bits: { shape: [20], re: message.with(3, -1) } });
  await expect(run(blocks)).rejects.toThrow('holds -1');
});
