import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, take, toArray } from 'rxjs';
import { resample, tune } from 'rxsdr';
import { openRecording, record, recording } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/machine.js';
import { heardFrom } from '../../support/radios.js';
import { counting, inputError, metadata, ramp, writePair } from '../../support/recordings.js';

const framesOf = (params) => lastValueFrom(recording(params).pipe(toArray()));

test('frames are 1×channels×length, and the last may be shorter', async () => {
  const path = writePair(scratchFolder(), 'a', metadata({ 'core:num_channels': 2 }), ramp(10));
  const frames = await framesOf({ path, length: 2 });
  expect(frames.map(({ index, signal }) => `${index}: ${signal.shape.join('×')} ${signal.re.join()}`)).toEqual([
    '0: 1×2×2 1,3,2,4',
    '1: 1×2×2 5,7,6,8',
    '2: 1×2×1 9,10',
  ]);
});

test('a frame longer than the file is the whole file, and `signalPower` is there only if stated', async () => {
  const path = join(scratchFolder(), 'a.cf32');
  writeFileSync(path, ramp(6));
  const [frame] = await framesOf({ path, channels: 2, length: 2 ** 24 });
  expect([frame.signal.shape, frame.signalPower]).toEqual([[1, 2, 3], undefined]);
  expect(await framesOf({ path, signalPower: 0.25 })).toMatchObject([{ signalPower: 0.25 }]);
});

test('a fault names the block and the file', async () => {
  const path = writePair(scratchFolder(), 'a', metadata());
  await expect(framesOf({ path })).rejects.toMatchObject(inputError(/block `recording`: .*a.sigmf-data is missing/));
});

const quiet = { onWarning() {} };
const captures = [
  { 'core:sample_start': 0, 'core:frequency': 1e8, 'core:global_index': 1000 },
  { 'core:sample_start': 3, 'core:frequency': 2e8, 'core:global_index': 1053 },
  { 'core:sample_start': 5, 'core:frequency': 2e8, 'core:global_index': 1062 },
];
const hopping = (folder) => writePair(folder, 'a', metadata({ 'core:sample_rate': 1000 }, { captures }), ramp(6));

test('frames carry the rate and each capture’s frequency, and gaps are reported', async () => {
  const { frames, re, warnings } = await heardFrom(recording, { path: hopping(scratchFolder()), length: 2 });
  expect(frames.map((frame) => [frame.streamStart, frame.centerHz, frame.sampleRateHz].join())).toEqual([
    '0,100000000,1000',
    '2,100000000,1000',
    '3,200000000,1000',
    '4,200000000,1000',
  ]);
  expect(re).toEqual(counting(6));
  expect(warnings).toEqual([expect.stringMatching(/57 samples missing, in 2 gaps, the first at sample 3/)]);
});

test('`record` keeps them, unless it is given its own', async () => {
  const folder = scratchFolder();
  const copy = async (params) => {
    const path = join(folder, 'b.sigmf-meta');
    await lastValueFrom(recording({ path: hopping(folder) }, quiet).pipe(record({ path, ...params })));
    const { global, captures: written } = JSON.parse(readFileSync(path, 'utf8'));
    return [global['core:sample_rate'], ...written.map(Object.values)];
  };
  expect(await copy({})).toEqual([1000, [0, 1e8], [3, 2e8]]);
  expect(await copy({ sampleRateHz: 5, frequencyHz: 7 })).toEqual([5, [0, 7]]);
});

test.each(['b.sigmf', 'b.wav'])('%s has the rate and frequency that rate changers left', async (name) => {
  const folder = scratchFolder();
  const [from, path] = [join(folder, 'a.cf32'), join(folder, name)];
  writeFileSync(from, ramp(400));
  await lastValueFrom(
    recording({ path: from, sampleRateHz: 48_000, centerHz: 1e8 }).pipe(
      tune({ offsetHz: 9600, bandwidthHz: 4000, decimation: 4 }),
      resample({ ratio: 1.5 }),
      record({ path }),
    ),
  );
  expect(await openRecording(path)).toMatchObject({ sampleRateHz: 18_000, centerHz: 100_009_600 });
});

test('`loop` goes on as one stream, but ends for an empty file', async () => {
  const path = join(scratchFolder(), 'a.cf32');
  writeFileSync(path, ramp(3));
  const { frames, re } = await heardFrom(recording, { path, loop: true, length: 2 }, take(5));
  expect([re, frames.at(-1).streamStart]).toEqual([[1, 2, 3, 1, 2, 3, 1, 2], 6]);
  writeFileSync(path, '');
  expect((await heardFrom(recording, { path, loop: true })).frames).toEqual([]);
});

test('`realTime` is no faster than the rate, which it must know', async () => {
  const path = join(scratchFolder(), 'a.cf32');
  writeFileSync(path, ramp(20));
  const start = performance.now();
  await framesOf({ path, realTime: true, sampleRateHz: 100, length: 5 });
  expect(performance.now() - start).toBeGreaterThan(190);
  await expect(framesOf({ path, realTime: true })).rejects.toMatchObject(inputError(/set `sampleRateHz`/));
});
