import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createRecording } from '../../../src/formats/recording/create.js';
import { openRecording } from '../../../src/formats/recording/open.js';
import { lacksProgram, scratchFolder } from '../../support/machine.js';
import { counting, inputError, metadata, ramp, readAll, signalOf, writePair } from '../../support/recordings.js';

function fileWith(name, bytes) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

test('raw IQ is never guessed at', async () => {
  const path = fileWith('a.bin', ramp(2));
  await expect(readAll(path)).rejects.toMatchObject(inputError(/set `format`: cf32_le for GNU Radio/));
  await expect(readAll(path, { format: 'cf32' })).rejects.toMatchObject(inputError(/did you mean `cf32_le`/));
  expect((await readAll(path, { format: 'cf32_le' })).re).toEqual([[1, 2]]);
  await expect(readAll(fileWith('a.cs16', 'RIFF0000WAVEfmt '))).rejects.toMatchObject(
    inputError(/WAV file is cut off/),
  );
  await expect(readAll(fileWith('a.h5', Buffer.from('\x89HDF\r\n', 'latin1')))).rejects.toMatchObject(
    inputError(/damaged|truncated/),
  );
  await expect(readAll(`${path}x`)).rejects.toMatchObject(inputError(/no such file/));
  await expect(readAll(scratchFolder())).rejects.toMatchObject(inputError(/is a folder/));
});

test('a file is read as frames are asked for', async () => {
  const path = fileWith('a.cf32', Buffer.alloc(2 ** 21));
  const frames = (await openRecording(path)).frames(2 ** 17);
  await frames.next();
  writeFileSync(path, ramp(2 ** 18));
  expect((await frames.next()).value.re[0]).toBe(2 ** 17 + 1);
  await frames.return();
});

test('a file that is being read is not overwritten, under any of its names', async () => {
  const folder = scratchFolder();
  const meta = writePair(folder, 'a', metadata(), ramp(4));
  const data = join(folder, 'a.sigmf-data');
  symlinkSync(data, join(folder, 'soft.sigmf-data'));
  linkSync(data, join(folder, 'hard.cf32'));
  const frames = (await openRecording(meta)).frames(2);
  const { value } = await frames.next();
  for (const name of ['a.sigmf-meta', 'a.sigmf-data', 'soft.sigmf-meta', 'hard.cf32']) {
    await expect(createRecording(join(folder, name)).write(value)).rejects.toMatchObject(inputError(/own input/));
  }
  await frames.return();
  expect((await readAll(meta)).re).toEqual([counting(4)]);
});

test('two writers cannot share a file', async () => {
  const path = join(scratchFolder(), 'a.cf32');
  const [first, second] = [createRecording(path), createRecording(path)];
  await first.write(signalOf([[1]], [[-1]]));
  await expect(second.write(signalOf([[2]]))).rejects.toMatchObject(inputError(/being written already/));
  await Promise.all([first.end(), second.close()]);
  expect(readFileSync(path)).toEqual(ramp(1));
});

test('a writer that is closed before its first frame replaces nothing', async () => {
  const path = fileWith('a.cf32', ramp(2));
  await createRecording(path).close();
  expect(readFileSync(path)).toEqual(ramp(2));
});

test('a writer warns of what is lost, and refuses what would be misread', async () => {
  const folder = scratchFolder();
  const warnings = [];
  const writer = createRecording(join(folder, 'a.s16'), {}, { warn: (message) => warnings.push(message) });
  await writer.write(signalOf([[2]], [[0.5]]));
  expect(warnings.join()).toMatch(/clipped in ri16_le.*imaginary parts are lost/);
  await expect(writer.write(signalOf([[0], [0]]))).rejects.toMatchObject(inputError(/2 streams/));
  await writer.close();
  expect(() => createRecording('a.npy')).toThrow(/use the `save` block/);
  expect(() => createRecording('a.sigmf-collection')).toThrow(/only read/);
  await expect(createRecording(folder).end()).rejects.toMatchObject(inputError(/cannot write it: it is a folder/));
});

test.skipIf(!existsSync('/dev/full'))('a full disk fails the writer', async () => {
  const writer = createRecording('/dev/full');
  await expect(writer.write(signalOf([[1]])).then(() => writer.end())).rejects.toThrow(/the disk is full/);
});

test.skipIf(lacksProgram('mkfifo'))('a named pipe carries samples, and the wait on one can be stopped', async () => {
  const path = join(scratchFolder(), 'pipe.cf32');
  execFileSync('mkfifo', [path]);
  const writer = createRecording(path);
  const writing = writer.write(signalOf([counting(20_000)])).then(() => writer.end());
  expect((await readAll(path)).re).toEqual([counting(20_000)]);
  await writing;
  const waiting = (await openRecording(path)).frames(1, { signal: AbortSignal.timeout(50) });
  await expect(waiting.next()).rejects.toMatchObject({ name: 'AbortError' });
});
