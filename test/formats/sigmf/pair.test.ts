import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/machine.js';
import { counting, inputError, metadata, ramp, readAll, sha512, writePair } from '../../support/recordings.js';

const read = (meta, data = ramp(4), options = {}) => readAll(writePair(scratchFolder(), 'a', meta, data), options);

test('either half or their stem opens a recording, which needs no sample rate and no capture', async () => {
  const folder = scratchFolder();
  writePair(folder, 'a.b', metadata({ 'core:num_channels': 2, 'other:field': 1 }), ramp(4));
  for (const name of ['a.b.sigmf-meta', 'a.b.sigmf-data', 'a.b']) {
    const { re, samples, sampleRateHz, files, warnings } = await readAll(join(folder, name));
    expect(re.map(String)).toEqual(['1,3', '2,4']);
    expect([samples, sampleRateHz, warnings]).toEqual([2, undefined, []]);
    expect(files).toEqual([join(folder, 'a.b.sigmf-meta'), join(folder, 'a.b.sigmf-data')]);
  }
});

test.each([0, 1000])('headers accumulate and trailing bytes are left out, at core:offset %i', async (offset) => {
  const folder = scratchFolder();
  const junk = (bytes) => Buffer.alloc(bytes, 0xff);
  const data = [junk(5), ramp(3), junk(3), ramp(2, 4), ramp(1, 6), junk(16), ramp(2, 7), junk(7)];
  writeFileSync(join(folder, 'radio.dat'), Buffer.concat(data));
  const captures = Object.entries({ 0: 5, 3: 3, 5: 0, 6: 16 }).map(([start, bytes]) => ({
    'core:sample_start': offset + Number(start),
    'core:header_bytes': bytes,
  }));
  const global = { 'core:dataset': 'radio.dat', 'core:trailing_bytes': 7, 'core:offset': offset };
  const meta = metadata({ ...global, 'core:sha512': sha512(Buffer.concat(data)).toUpperCase() }, { captures });
  expect(await readAll(writePair(folder, 'a', meta))).toMatchObject({ re: [counting(8)], samples: 8, warnings: [] });
});

test('core:offset skips nothing', async () => {
  expect((await read(metadata({ 'core:offset': 2 }))).re).toEqual([counting(4)]);
});

test('a wrong checksum is named, and can be overridden', async () => {
  const meta = metadata({ 'core:sha512': sha512(ramp(4, 2)) });
  await expect(read(meta)).rejects.toMatchObject(inputError(/a.sigmf-data: its checksum does not match/));
  await expect(read(meta, ramp(4).subarray(1))).rejects.toMatchObject(inputError(/checksum.*last sample is cut/));
  expect((await read(meta, ramp(4), { checksum: false })).re).toEqual([counting(4)]);
});

test('a missing half is named', async () => {
  const folder = scratchFolder();
  const alone = writePair(folder, 'a', metadata());
  await expect(readAll(alone)).rejects.toMatchObject(inputError(/data file .*a.sigmf-data is missing/));
  const marked = writePair(folder, 'b', metadata({ 'core:metadata_only': true }));
  await expect(readAll(marked)).rejects.toMatchObject(inputError(/metadata_only/));
  const data = join(folder, 'c.sigmf-data');
  writeFileSync(data, ramp(2));
  await expect(readAll(data)).rejects.toMatchObject(inputError(/metadata file .*c.sigmf-meta is missing/));
  expect((await readAll(data, { format: 'cf32_le' })).re).toEqual([[1, 2]]);
});

test('core:dataset cannot lead outside the folder, by a path or by a link', async () => {
  const outer = scratchFolder();
  const folder = join(outer, 'in');
  mkdirSync(folder);
  writeFileSync(join(outer, 'inside.dat'), ramp(4));
  symlinkSync('../inside.dat', join(folder, 'link.dat'));
  for (const name of ['../inside.dat', '..\\inside.dat', join(outer, 'inside.dat'), '..', 'link.dat']) {
    const path = writePair(folder, 'a', metadata({ 'core:dataset': name }));
    await expect(readAll(path), name).rejects.toMatchObject(inputError(/outside/));
  }
});

const extension = (optional) => ({ 'core:extensions': [{ name: 'scramble', version: '1.0.0', optional }] });

test.each([
  [metadata({ 'core:datatype': 'cf32_lex' }), /not a SigMF datatype/],
  [metadata({ 'core:datatype': 'cf16_le' }), /not a SigMF datatype/],
  [metadata({ 'core:datatype': 'cf32' }), /no byte order; set `format` to cf32_le/],
  [metadata({ 'core:datatype': undefined }), /lacks `core:datatype`/],
  [metadata({ 'core:num_channels': 0 }), /num_channels` must be a whole number from 1/],
  [metadata({ 'core:num_channels': 1e9 }), /over the limit/],
  [metadata({ 'core:trailing_bytes': 33 }), /call for at least 33/],
  [metadata({}, { captures: [{ 'core:sample_start': 0, 'core:header_bytes': -4 }] }), /header_bytes` must be/],
  [metadata(extension(false)), /requires the extension "scramble"/],
  [{ captures: [] }, /no `global`/],
  ['{\n"global": {,}}', /a.sigmf-meta:2: SigMF metadata must be JSON/],
  ['', /it is empty/],
])('metadata that leaves the samples in doubt is refused: %#', async (meta, message) => {
  await expect(read(meta)).rejects.toMatchObject(inputError(message));
});

test.each([
  [metadata({ 'core:version': undefined }), /lacks `core:version`/],
  [metadata({ 'core:sample_rate': '48000' }), /without quotes/],
  [metadata({ 'core:sample_rate': -1 }), /not a usable number/],
  [metadata({ 'core:extensions': { antenna: 'optional' } }), /before SigMF 1.0/],
  [metadata({}, { captures: undefined }), /`captures` should be a list/],
  [metadata({}, { captures: [{ 'core:sample_start': 0, 'core:datetime': 17 }] }), /datetime` should be text/],
  [metadata({}, { captures: [{ 'core:sample_start': 9 }] }), /past the end/],
  [metadata({}, { captures: [{ 'core:sample_start': 2 }, { 'core:sample_start': 0 }] }), /in the order/],
  [metadata({}, { annotations: [{ 'core:sample_start': 2, 'core:sample_count': 3 }] }), /past the end/],
  [Buffer.from(`\ufeff${JSON.stringify(metadata())}`, 'utf16le'), /UTF-16/],
  [Buffer.from(JSON.stringify(metadata()), 'utf16le').swap16(), /UTF-16/],
  [Buffer.from(JSON.stringify(metadata({ 'core:author': 'é' })), 'latin1'), /not valid UTF-8/],
])('metadata that bends the specification is read, with a warning: %#', async (meta, message) => {
  expect(await read(meta)).toMatchObject({ re: [counting(4)], warnings: [expect.stringMatching(message)] });
});

test('a byte-order mark, CRLF and an optional extension need no warning', async () => {
  const text = `\ufeff${JSON.stringify(metadata(extension(true)), undefined, 2).replaceAll('\n', '\r\n')}`;
  expect(await read(text)).toMatchObject({ re: [counting(4)], warnings: [] });
});

test('`format` settles a missing byte order, and cannot contradict the metadata', async () => {
  expect((await read(metadata({ 'core:datatype': 'cf32' }), ramp(2), { format: 'cf32_le' })).re).toEqual([[1, 2]]);
  await expect(read(metadata(), ramp(2), { format: 'cu8' })).rejects.toMatchObject(inputError(/but `format` is cu8/));
  await expect(read(metadata(), ramp(2), { channels: 2 })).rejects.toMatchObject(inputError(/but `channels` is 2/));
});

test('mutated metadata is read to its stated length or refused, and nothing else', async () => {
  const folder = scratchFolder();
  const keys = ['datatype', 'num_channels', 'offset', 'trailing_bytes', 'dataset', 'sha512', 'extensions', 'version'];
  const segmentKeys = ['sample_start', 'header_bytes', 'datetime', 'frequency', 'sample_count'];
  const value = fc.oneof(fc.nat(20), fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: 'binary-ascii' }));
  const fields = (names) =>
    fc.dictionary(fc.constantFrom(...names.map((name) => `core:${name}`)), value, { maxKeys: 2 });
  const segments = fc.oneof(fc.array(fields(segmentKeys), { maxLength: 3 }), value);
  const flips = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 1 });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fields(keys), segments, segments, flips, async (global, captures, annotations, changes) => {
      const bytes = Buffer.from(JSON.stringify(metadata(global, { captures, annotations })));
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const outcome = await readAll(writePair(folder, 'a', bytes, ramp(16))).catch((error) => error);
      outcomes.add(outcome.name);
      if (outcome instanceof Error) expect(outcome.name, outcome.stack).toBe('InputError');
      else expect(outcome.re[0]?.length ?? 0).toBe(outcome.samples);
    }),
    { seed: 2, numRuns: 500 },
  );
  expect(outcomes.size).toBe(2);
});
