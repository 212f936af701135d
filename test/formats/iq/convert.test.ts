import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { complexArray } from '../../../src/frames/complex-array.js';
import { Converter } from '../../../src/formats/iq/convert.js';
import { formatFromName, sampleFormats } from '../../../src/formats/iq/sample-format.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import { readAll, runPython, signalOf } from '../../support/recordings.js';

test('the formats are exactly those of the SigMF specification', () => {
  expect(new Set(sampleFormats).size).toBe(28);
  for (const format of sampleFormats) expect(format).toMatch(/^[rc]((f32|f64|i32|i16|u32|u16)_(le|be)|i8|u8)$/);
});

const oracle = `
import json, numpy as np
rng = np.random.default_rng(1)
expected = {}
for name in ${JSON.stringify(sampleFormats)}:
    kind, bits = name[1], int(name[2:].split('_')[0])
    dtype = np.dtype(('>' if name.endswith('be') else '<') + kind + str(bits // 8))
    shape = (50, 3, 2 if name[0] == 'c' else 1)
    full = 1 if kind == 'f' else 2.0 ** (bits - 1)
    zero = full if kind == 'u' else 0
    if kind == 'f':
        stored = rng.normal(size=shape)
    else:
        stored = rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape)
        stored.flat[:3] = np.iinfo(dtype).min, np.iinfo(dtype).max, zero + 1
    stored = stored.astype(dtype)
    stored.tofile('in.' + name)
    x = ((stored.astype(float) - zero) / full).astype('f4').astype(float)
    back = x if kind == 'f' else np.clip(np.rint(x * full), -full, full - 1) + zero
    back.astype(dtype).tofile('out.' + name)
    expected[name] = {'re': x[..., 0].T.tolist(), 'im': (x[..., 1] if name[0] == 'c' else np.zeros((50, 3))).T.tolist()}
print(json.dumps(expected))
`;

test.skipIf(lacksPython('numpy'))('every format is read and written as NumPy does, over three channels', async () => {
  const folder = scratchFolder();
  const expected = JSON.parse(runPython(oracle, folder));
  for (const format of sampleFormats) {
    const { re, im, lengths } = await readAll(join(folder, `in.${format}`), { channels: 3, length: 16 });
    expect({ re, im }, format).toEqual(expected[format]);
    expect(lengths).toEqual([16, 16, 16, 2]);
    const written = new Converter(format).encode(signalOf(re, im));
    expect(Buffer.from(written), format).toEqual(readFileSync(join(folder, `out.${format}`)));
  }
});

test('a byte of 255 in cu8 stays positive', () => {
  const { re, im } = new Converter('cu8').decode(Uint8Array.of(255, 0, 128, 127).buffer, 1, 2);
  expect([...re, ...im]).toEqual([127 / 128, 0, -1, -1 / 128]);
});

test('integers round to even, and clip instead of wrapping', () => {
  const converter = new Converter('ri8');
  const bytes = converter.encode(signalOf([[0.5 / 128, 1.5 / 128, -1, 1, -7, Infinity, NaN, 1e30]]));
  expect([...new Int8Array(bytes.buffer)]).toEqual([0, 2, -128, 127, -128, 127, 0, 127]);
  expect(converter.clipped).toBe(5);
});

test('carriers are written one after another', () => {
  const bytes = new Converter('rf32_le').encode(complexArray([2, 2, 2], [1, 2, 3, 4, 5, 6, 7, 8]));
  expect([...new Float32Array(bytes.buffer)]).toEqual([1, 3, 2, 4, 5, 7, 6, 8]);
});

test.each([
  ['a.cfile', 'cf32_le'],
  ['A.FC32', 'cf32_le'],
  ['gqrx_20240101_100000000_1800000_fc.raw', 'cf32_le'],
  ['a.sc16', 'ci16_le'],
  ['a.cs8', 'ci8'],
  ['g001_433.92M_250k.cu8', 'cu8'],
  ['a.ci16_be', 'ci16_be'],
  ['a.bin', undefined],
  ['a.cu8/b', undefined],
])('the name %s means %s', (name, format) => expect(formatFromName(name)).toBe(format));
