import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';

// Block errors and blocks from IT++ 4.3.1, for 1002 bits and a tail with BPSK on AWGN.
test.each([
  ['1/2', 2, 400, 773],
  ['1/2', 3, 400, 5876],
  ['2/3', 2.5, 400, 836],
  ['2/3', 3.5, 400, 7827],
  ['3/4', 3, 400, 1000],
  ['3/4', 4, 400, 9069],
])('at rate %s and %d dB, viterbi loses as many blocks as IT++', async (rate, ebN0Db, errors, frames) => {
  const blocks = {
    tx: { type: 'bits', count: 1002, users: 4 },
    encoder: { type: 'conv-encoder', rate },
    mapper: { type: 'mapper', modulation: 'bpsk' },
    noise: { type: 'awgn', ebN0Db },
    equalizer: { type: 'direct' },
    demap: { type: 'demap' },
    decoder: { type: 'viterbi' },
    out: { type: 'block-errors' },
  };
  const stop = { frames: Math.round(frames / 4) };
  const results = await runFlowgraph(
    { version: 1, blocks, connect: [Object.keys(blocks).join(' -> ')], stop },
    { workers: 1 },
  );
  const { blockErrors } = results.points[0].sinks.out.decoder;
  // Three standard deviations of the difference of two counts.
  expect(Math.abs(blockErrors - errors)).toBeLessThan(3 * Math.sqrt(2 * errors * (1 - errors / frames)));
});
