import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { recording } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/machine.js';
import { inputError, metadata, ramp, writePair } from '../../support/recordings.js';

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
