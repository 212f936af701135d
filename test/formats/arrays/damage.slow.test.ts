import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { edit, edits } from '../../support/damage.js';
import { contentsOf, fixture, scratchFile, survivors } from './support.js';

const seed = 20;

const unchecked = [
  'c-order.npy',
  'version-2.npy',
  'v4.mat',
  'v4-big-endian.mat',
  'v5.mat',
  'v5-big-endian.mat',
  'v7.3.mat',
];
const checksummed = ['stored.npz', 'deflated.npz', 'zip64.npz', 'v7.mat'];

describe.each([...unchecked, ...checksummed])('%s', (name) => {
  const original = readFileSync(fixture(name));
  // Each failure costs a new instance of the HDF5 library.
  const numRuns = name === 'v7.3.mat' ? 25 : 200;

  test('cut short, it is refused, or gives whole variables unchanged', async () => {
    const path = scratchFile(name, original);
    const whole = contentsOf(await openArrayFile(path));
    const property = fc.asyncProperty(fc.nat(original.length - 1), async (length) => {
      writeFileSync(path, original.subarray(0, length));
      const read = await survivors(path);
      // A MAT file has no count of its variables, so a cut between two of them leaves a valid file.
      if (!/^v[457](?!\.3)/.test(name)) expect(read).toEqual({});
      for (const variable of Object.keys(read)) expect(read[variable]).toEqual(whole[variable]);
    });
    await fc.assert(property, { seed, numRuns });
  });

  test('cut near its end, it is called truncated', async () => {
    await expect(openArrayFile(scratchFile(name, original.subarray(0, -9)))).rejects.toThrow(/is truncated/);
  });

  test('mutated, it gives a message or a result, and the right one where there is a checksum', async () => {
    const path = scratchFile(name, original);
    const whole = contentsOf(await openArrayFile(path));
    const property = fc.asyncProperty(edits(original.length), async (changes) => {
      writeFileSync(path, changes.reduce(edit, original));
      const read = await survivors(path);
      if (checksummed.includes(name)) expect(whole).toMatchObject(read);
    });
    await fc.assert(property, { seed, numRuns });
  });
});

test('a MAT v7.3 file that failed is read afresh once it has been mended', async () => {
  const original = readFileSync(fixture('v7.3.mat'));
  const chunkIndex = original.indexOf('TREE\x01');
  const path = scratchFile('H.mat', Buffer.from(original).fill(0, chunkIndex, chunkIndex + 4));
  const broken = (await openArrayFile(path)).pick();
  expect(() => broken.read()).toThrow(/is damaged/);
  writeFileSync(path, original);
  expect((await openArrayFile(path)).pick().read().re[23]).toBe(24);
});
