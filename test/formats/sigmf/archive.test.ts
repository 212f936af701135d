import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createRecording } from '../../../src/formats/recording/create.js';
import { tarHeader } from '../../../src/formats/sigmf/tar.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import {
  counting,
  inputError,
  metadata,
  ramp,
  readAll,
  runPython,
  sha512,
  signalOf,
} from '../../support/recordings.js';

/** An archive made by Python's tarfile. A value is the file's content, or `{ link }`. */
function archive(files, format = 'PAX_FORMAT') {
  const folder = scratchFolder();
  const entries = Object.entries(files).map(([name, file]) => [
    name,
    file.link ? '' : file.toString('hex'),
    file.link ?? '',
  ]);
  runPython(
    `import io, tarfile
with tarfile.open('x.sigmf', 'w', format=tarfile.${format}) as tar:
    for name, content, link in ${JSON.stringify(entries)}:
        info = tarfile.TarInfo(name)
        info.size = len(content) // 2
        if link: info.type, info.linkname = tarfile.SYMTYPE, link
        tar.addfile(info, io.BytesIO(bytes.fromhex(content)))`,
    folder,
  );
  return join(folder, 'x.sigmf');
}

const json = (value) => Buffer.from(JSON.stringify(value));
const pair = (stem, data) => ({
  [`${stem}.sigmf-data`]: data,
  [`${stem}.sigmf-meta`]: json(metadata({ 'core:sha512': sha512(data) })),
});

describe.skipIf(lacksPython('tarfile'))('archives', () => {
  test.each(['PAX_FORMAT', 'GNU_FORMAT', 'USTAR_FORMAT'])(
    'any layout is read, in %s, with nothing unpacked',
    async (format) => {
      for (const stem of ['a', './a/a', `${'long/'.repeat(25)}größe`]) {
        const path = archive({ README: json('hello'), '._a.sigmf-meta': json(0), ...pair(stem, ramp(100)) }, format);
        expect(await readAll(path)).toMatchObject({ re: [counting(100)], files: [path], warnings: [] });
        expect(readdirSync(join(path, '..'))).toEqual(['x.sigmf']);
      }
    },
  );

  test('of several recordings one must be chosen, unless a collection joins them', async () => {
    const files = { ...pair('one/one', ramp(2)), ...pair('two/two', ramp(2, 3)) };
    const loose = archive(files);
    await expect(readAll(loose)).rejects.toMatchObject(inputError(/`member` to one of one\/one, two\/two/));
    expect((await readAll(loose, { member: 'two' })).re).toEqual([[3, 4]]);
    await expect(readAll(loose, { member: 'six' })).rejects.toMatchObject(inputError(/no recording is named "six"/));

    const streams = ['two', 'one'].map((name) => ({ name, hash: sha512(files[`${name}/${name}.sigmf-meta`]) }));
    const joined = archive({ ...files, 'both.sigmf-collection': json({ collection: { 'core:streams': streams } }) });
    expect((await readAll(joined)).re.map(String)).toEqual(['3,4', '1,2']);
  });

  test.each([
    [pair('../a', ramp(2)), /leads outside the archive/],
    [pair('/a', ramp(2)), /leads outside the archive/],
    [{ ...pair('a', ramp(2)), 'a.sigmf-data': { link: '../b' } }, /is a link/],
    [{ 'a.sigmf-meta': json(metadata({ 'core:dataset': '../b' })) }, /bare file name/],
    [{ 'a.sigmf-meta': json(metadata()) }, /data file .*x.sigmf\/a.sigmf-data is missing/],
    [{ ...pair('a', ramp(2)), 'a.sigmf-data': ramp(2, 5) }, /checksum/],
    [{ README: json('hello') }, /no .sigmf-meta/],
  ])('a faulty archive is refused: %#', async (files, message) => {
    await expect(readAll(archive(files))).rejects.toMatchObject(inputError(message));
  });

  test('a truncated or compressed archive is named', async () => {
    const path = archive(pair('a', ramp(100)));
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.subarray(0, 900));
    await expect(readAll(path)).rejects.toMatchObject(inputError(/truncated/));
    writeFileSync(path, gzipSync(bytes));
    await expect(readAll(path)).rejects.toMatchObject(inputError(/not a tar file.*compressed/));
  });

  test('a mutated archive gives the same samples or is refused', async () => {
    const path = archive(pair(`${'long/'.repeat(25)}a`, ramp(20)));
    const original = readFileSync(path).subarray(0, 5120);
    const changes = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(changes, fc.option(fc.nat(original.length), { freq: 2 }), async (flips, end) => {
        const bytes = Buffer.from(original);
        for (const [at, byte] of flips) bytes[at] = byte;
        writeFileSync(path, bytes.subarray(0, end ?? undefined));
        const outcome = await readAll(path).catch((error) => error);
        if (outcome instanceof Error) expect(outcome.name, outcome.stack).toBe('InputError');
        else expect(outcome.re).toEqual([counting(20)]);
      }),
      { seed: 4, numRuns: 400 },
    );
  });

  test("Python's tarfile reads the archives that are written, and the header of one over 8 GiB", async () => {
    const folder = scratchFolder();
    const name = `größe-${'n'.repeat(100)}`;
    const writer = createRecording(join(folder, `${name}.sigmf`));
    await writer.write(signalOf([counting(3)], [[-1, -2, -3]]));
    await writer.end();
    writeFileSync(join(folder, 'big.tar'), tarHeader('big', 2 ** 34));
    const printed = runPython(
      `import tarfile
tar = tarfile.open('${name}.sigmf')
print(*tar.getnames(), tar.extractfile(tar.getnames()[0]).read().hex(), tarfile.open('big.tar').firstmember.size)`,
      folder,
    );
    const [data, meta] = ['data', 'meta'].map((part) => `${name}/${name}.sigmf-${part}`);
    expect(printed.trim().split(' ')).toEqual([data, meta, ramp(3).toString('hex'), String(2 ** 34)]);
  });
});
