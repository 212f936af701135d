import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFrames } from '../../../src/formats/iq/read-frames.js';
import { sampleBytes, sampleFormats } from '../../../src/formats/iq/sample-format.js';
import { floatBytes, inputError, joined, ramp } from '../../support/recordings.js';

async function* inPieces(bytes, sizes) {
  for (let at = 0, i = 0; at < bytes.length; i++) yield bytes.subarray(at, (at += sizes[i % sizes.length]));
}

async function read(bytes, { sizes = [Infinity], ...options } = {}) {
  const warnings = [];
  const layout = { name: 'x', format: 'cf32_le', channels: 1, length: 4, ...options };
  const samples = await joined(readFrames(inPieces(bytes, sizes), layout, { warn: (text) => warnings.push(text) }));
  return { ...samples, warnings };
}

test('any bytes give the same samples, whatever the sizes of pieces and frames', async () => {
  const cases = fc.record({
    bytes: fc.uint8Array({ maxLength: 400, size: 'max' }),
    sizes: fc.array(fc.integer({ min: 1, max: 37 }), { minLength: 1 }),
    format: fc.constantFrom(...sampleFormats),
    channels: fc.integer({ min: 1, max: 3 }),
    length: fc.integer({ min: 1, max: 9 }),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ bytes, sizes, length, ...layout }) => {
      const whole = await read(bytes, { ...layout, length: 400 });
      const { re, im, warnings } = await read(bytes, { ...layout, sizes, length });
      expect([re, im]).toEqual([whole.re, whole.im]);
      expect(re[0]?.length ?? 0).toBe(Math.floor(bytes.length / sampleBytes(layout)));
      expect(warnings.some((text) => text.includes('cut off'))).toBe(bytes.length % sampleBytes(layout) > 0);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('the last, short frame is kept, and a cut sample after it is named', async () => {
  const { re, lengths, warnings } = await read(ramp(7).subarray(0, -3));
  expect([re, lengths]).toEqual([[[1, 2, 3, 4, 5, 6]], [4, 2]]);
  expect(warnings).toEqual([expect.stringMatching(/last sample of x is cut off after 5 of its 8 bytes/)]);
});

test('no samples, and samples that are not finite, are told', async () => {
  expect((await read(Buffer.alloc(0))).warnings).toEqual(['x has no samples']);
  expect((await read(floatBytes([1, NaN]))).warnings).toEqual([expect.stringMatching(/NaN.*really cf32_le/)]);
});

test('a frame over the limit is refused before it is allocated', async () => {
  await expect(read(ramp(1), { channels: 4096, length: 2 ** 24 })).rejects.toMatchObject(inputError(/over the limit/));
});
