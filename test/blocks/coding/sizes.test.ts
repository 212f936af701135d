import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';

function run(count, encoder, mapper = {}, decoder = { type: encoder.type.replace('encoder', 'decoder') }) {
  const blocks = {
    tx: { type: 'bits', count },
    encoder,
    mapper: { type: 'mapper', ...mapper },
    noise: { type: 'awgn', snrDb: 30 },
    eq: { type: 'direct' },
    demap: { type: 'demap' },
    ...(decoder && { decoder }),
    bler: { type: 'block-errors' },
  };
  return runFlowgraph({ blocks, connect: [Object.keys(blocks).join(' -> ')], stop: { frames: 2 } }, { workers: 1 });
}

const ldpc = (params) => ({ type: 'ldpc-encoder', ...params });
const nr = (params) => ({ type: 'nr-encoder', ...params });

test.each([
  [/rate above 1.* 500$/, 500, ldpc({ codedBits: 400 })],
  [/rate above 1.* 516$/, 500, nr({ codedBits: 510 })],
  [/8448, and `nr-encoder`/, 9000, ldpc({ codedBits: 20_000 })],
  [/996 and 1002/, 500, ldpc({ codedBits: 1000, modulation: '64qam' })],
  [/996 and 1002/, 500, ldpc({ codedBits: 1000 }), { modulation: '64qam' }],
  [/3 layers.* 996 and 1008/, 500, nr({ codedBits: 1000, modulation: '16qam', layers: 3 })],
  [/no MCS 28; the nearest is 27/, 500, nr({ mcs: 28, mcsTable: 2 })],
  [/no lifting 17; the nearest are 16 and 18/, 100, ldpc({ codedBits: 400, lifting: 17 })],
  [/`mcs` sets the modulation/, 500, nr({ mcs: 3, rate: 0.5 })],
  [/arranged the bits for 16qam/, 500, nr({ mcs: 12 }), { modulation: 'qpsk' }],
  [/still coded/, 500, nr({ mcs: 12 }), {}, null],
])('refuses with %s', async (message, ...link) => {
  await expect(run(...link)).rejects.toThrow(message);
});

test('an MCS sets the modulation and the rate, and so the throughput', async () => {
  const { points } = await run(4340, nr({ mcs: 12 }));
  expect(points[0].sinks.bler.decoder).toMatchObject({ bler: 0, undetected: 0, throughput: (4 * 434) / 1024 });
});

test.each([ldpc({ codedBits: 1010 }), nr({ rate: 0.8, rv: 2 })])(
  'warns where %o cannot be decoded',
  async (encoder) => {
    const results = await run(1000, encoder);
    expect(results.points[0].sinks.bler.decoder.bler).toBe(1);
    expect(JSON.stringify(results)).toContain('even without noise');
  },
);
