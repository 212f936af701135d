import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/machine.js';
import { inputError, metadata, ramp, readAll, sha512, writePair } from '../../support/recordings.js';

const stream = (folder, name, data, global = {}) => ({
  name,
  hash: sha512(readFileSync(writePair(folder, name, metadata(global), data))),
});

function writeCollection(folder, streams) {
  const path = join(folder, 'array.sigmf-collection');
  writeFileSync(path, JSON.stringify({ collection: { 'core:version': '1.2.0', 'core:streams': streams } }));
  return path;
}

test('streams become channels in the order of the collection, in either notation', async () => {
  const folder = scratchFolder();
  const streams = [stream(folder, 'b', ramp(6), { 'core:num_channels': 2 }), stream(folder, 'a', ramp(3, 7))];
  for (const listed of [streams, streams.map(Object.values)]) {
    const { re, lengths, warnings, files } = await readAll(writeCollection(folder, listed), { length: 2 });
    expect([re.map(String), lengths, warnings]).toEqual([['1,3,5', '2,4,6', '7,8,9'], [2, 1], []]);
    expect(files).toHaveLength(5);
  }
  expect((await readAll(writeCollection(folder, streams), { member: 'a' })).re).toEqual([[7, 8, 9]]);
});

test('uneven lengths are told, and different sample rates are refused', async () => {
  const folder = scratchFolder();
  const a = stream(folder, 'a', ramp(9), { 'core:sample_rate': 10 });
  const { re, warnings } = await readAll(writeCollection(folder, [a, stream(folder, 'b', ramp(3))]), { length: 2 });
  expect([re.map(String), warnings]).toEqual([['1,2,3', '1,2,3'], [expect.stringMatching(/from 3 to 9 samples/)]]);
  const mixed = writeCollection(folder, [a, stream(folder, 'c', ramp(9), { 'core:sample_rate': 20 })]);
  await expect(readAll(mixed)).rejects.toMatchObject(inputError(/different sample rates.*`member` to one of a, c/));
});

test('a hash covers the metadata file, and a missing stream is named', async () => {
  const folder = scratchFolder();
  const path = writeCollection(folder, [stream(folder, 'a', ramp(2))]);
  writePair(folder, 'a', metadata({ 'core:author': 'changed' }));
  await expect(readAll(path)).rejects.toMatchObject(inputError(/"a" has a checksum that does not match/));
  expect((await readAll(path, { checksum: false })).re).toEqual([[1, 2]]);
  await expect(readAll(writeCollection(folder, [['z', '']]))).rejects.toMatchObject(inputError(/"z" is missing/));
});

test('a stream cannot lead outside the folder, even with the right hash', async () => {
  const outer = scratchFolder();
  const folder = join(outer, 'in');
  mkdirSync(folder);
  const { hash } = stream(outer, 'a', ramp(2));
  stream(folder, 'a', ramp(2, 5), { 'core:author': 'another' });
  for (const name of ['../a', join(outer, 'a'), 'x/../../a']) {
    const path = writeCollection(folder, [{ name, hash }]);
    await expect(readAll(path, { checksum: false }), name).rejects.toMatchObject(inputError(/leads outside/));
  }
});

test('a mutated collection is read or refused, and nothing else', async () => {
  const folder = scratchFolder();
  const good = stream(folder, 'a', ramp(2));
  const text = fc.oneof(fc.constantFrom(good.name, good.hash, '', '.', '/'), fc.string({ unit: 'binary-ascii' }));
  const entry = fc.oneof(fc.constant(good), fc.record({ name: text, hash: text }), fc.array(text), fc.jsonValue());
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.array(entry, { maxLength: 2 }), fc.jsonValue()), async (streams) => {
      const outcome = await readAll(writeCollection(folder, streams)).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.name, outcome.stack).toBe('InputError');
      else expect(outcome.re).toEqual(streams.map(() => [1, 2]));
    }),
    { seed: 3, numRuns: 300 },
  );
});
