import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, take, tap, toArray } from 'rxjs';
import { awgn, symbols } from 'rxsdr';
import { record, recording } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/machine.js';
import { inputError, joined, ramp, readAll, sha512 } from '../../support/recordings.js';

const noisy = () => symbols({ users: 3, length: 50 }, { seed: 1 }).pipe(awgn({ snrDb: 10 }));

test.each(['a.sigmf-meta', 'a.sigmf', 'a.bin'])('a simulated signal comes back unchanged from %s', async (name) => {
  const path = join(scratchFolder(), name);
  const result = await lastValueFrom(noisy().pipe(take(40), record({ path })));
  expect(result).toEqual({ samples: 2000, channels: 3, clipped: 0 });
  const frames = await lastValueFrom(noisy().pipe(take(40), toArray()));
  const sent = await joined(frames.map((frame) => frame.signal));
  expect(await readAll(path, { format: 'cf32_le', channels: 3, length: 50 })).toMatchObject(sent);
});

test('clipped values are counted', async () => {
  const path = join(scratchFolder(), 'a.cs8');
  const loud = symbols({ length: 10, power: 8 }, { onWarning() {} });
  expect(await lastValueFrom(loud.pipe(take(2), record({ path })))).toMatchObject({ clipped: 40 });
});

test('unsubscribing leaves a recording with its checksum', async () => {
  const path = join(scratchFolder(), 'a.sigmf-meta');
  await new Promise((resolve) => {
    const stop = ({ index }) => index === 5 && resolve(subscription.unsubscribe());
    const subscription = noisy().pipe(tap(stop), record({ path })).subscribe();
  });
  await expect.poll(() => readFileSync(path, 'utf8')).toContain('core:sha512');
  expect(readFileSync(path, 'utf8')).toContain(sha512(readFileSync(path.replace(/meta$/, 'data'))));
  expect((await readAll(path)).samples).toBe(250);
});

test('a pipe does not overwrite its own input', async () => {
  const path = join(scratchFolder(), 'a.cf32');
  writeFileSync(path, ramp(3));
  await expect(lastValueFrom(recording({ path }).pipe(record({ path })))).rejects.toMatchObject(
    inputError(/own input/),
  );
  expect(readFileSync(path)).toEqual(ramp(3));
});
