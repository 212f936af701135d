import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rxsdr, rxsdrJson, startRxsdr } from '../support/cli.js';
import { lacksPython, scratchFolder } from '../support/machine.js';
import { metadata, ramp, runPython, sha512, writePair } from '../support/recordings.js';

test('a SigMF recording is described, in text and in JSON', async () => {
  const global = { 'core:num_channels': 2, 'core:sample_rate': 2e6, 'core:sha512': sha512(ramp(4)) };
  const captures = [{ 'core:sample_start': 0, 'core:frequency': 433.92e6, 'core:datetime': 5 }];
  const meta = metadata({ ...global, 'core:description': 'plain\x1b[2Jtext' }, { captures });
  const path = writePair(scratchFolder(), 'a', meta, ramp(4));
  expect(await rxsdrJson(['inspect', path])).toMatchObject({
    format: 'rxsdr-inspection',
    version: 1,
    kind: 'sigmf',
    datatype: 'cf32_le',
    channels: 2,
    samples: 2,
    seconds: 1e-6,
    checksum: 'matches',
    meanPower: (2 * (1 + 4 + 9 + 16)) / 4,
    peak: Math.sqrt(32),
    captures: [{ sampleStart: 0, frequencyHz: 433.92e6 }],
    warnings: [expect.stringContaining('core:datetime')],
  });
  const { stdout, stderr } = await rxsdr(['inspect', path]);
  expect(stdout).toMatch(/sample rate +2 MHz\n.*mean power +15 \(11.8 dB\).*plain \[2Jtext.*433.92 MHz/s);
  expect(stderr).toMatch(/warning: .*core:datetime/);
});

test('an archive lists its recordings', async () => {
  expect(await rxsdrJson(['inspect', 'test/fixtures/sigmf/recorded.sigmf'])).toMatchObject({
    kind: 'sigmf-archive',
    recordings: [{ name: 'recorded/recorded', datatype: 'ci16_le', samples: 3, checksum: 'matches' }],
  });
});

test('raw IQ is described from standard input, and its cut sample is named', async () => {
  const { child, done } = startRxsdr(['inspect', '-', '--format', 'cu8', '--channels', '2', '--json']);
  child.stdin.end(Buffer.alloc(9, 192));
  const { stdout, stderr } = await done;
  expect(JSON.parse(stdout)).toMatchObject({ kind: 'raw', channels: 2, samples: 2, meanPower: 0.5 });
  expect(stderr).toMatch(/cut off after 1 of its 4 bytes/);
});

test.skipIf(lacksPython('numpy', 'scipy'))('array files list their variables', async () => {
  const folder = scratchFolder();
  runPython(
    `import numpy as np, scipy.io
H = np.full((2, 3), 2j)
np.save('a', H); np.savez('a', H=H); scipy.io.savemat('a.mat', dict(H=H, note='text', rate=2e6))`,
    folder,
  );
  for (const kind of ['npy', 'npz']) {
    const variables = [{ shape: [2, 3], type: 'float64', complex: true, meanPower: 4 }];
    expect(await rxsdrJson(['inspect', join(folder, `a.${kind}`)])).toMatchObject({ kind, variables });
  }
  const { stdout } = await rxsdr(['inspect', join(folder, 'a.mat')]);
  expect(stdout).toMatch(/H +2×3 +complex float64 +mean power 4 \(6.0 dB\)\n +note .*not read.*\n +rate .*= 2000000/);
});

test('metadata without its data file is shown, and the missing file is named', async () => {
  const path = writePair(scratchFolder(), 'b', metadata({ 'core:sample_rate': 2e6 }));
  const { status, stdout, stderr } = await rxsdr(['inspect', path]);
  expect(stdout).toMatch(/cf32_le.*the data file is missing.*2 MHz/s);
  expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringMatching(/b.sigmf-data is missing/)]]);
});

test('faults end with status 2 and one line', async () => {
  const folder = scratchFolder();
  const changed = writePair(folder, 'a', metadata({ 'core:sha512': sha512('') }), ramp(1));
  writeFileSync(join(folder, 'c.bin'), ramp(1));
  for (const [path, message] of [
    [changed, /checksum does not match.*`--no-checksum`/],
    [join(folder, 'c.bin'), /set `--format`/],
  ]) {
    const { status, stdout, stderr } = await rxsdr(['inspect', path]);
    expect([status, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringMatching(message)]]);
  }
  expect(await rxsdrJson(['inspect', changed, '--no-checksum'])).toMatchObject({ checksum: 'not checked' });
});

test.skipIf(lacksPython('h5py'))('HDF5 groups are listed', async () => {
  const folder = scratchFolder();
  runPython(
    `import h5py\nwith h5py.File('a.h5', 'w') as f: f['Data/Up/rx'] = [1j, 2]; f.create_group('Spare')`,
    folder,
  );
  const { stdout } = await rxsdr(['inspect', 'a.h5'], { cwd: folder });
  expect(stdout).toMatch(/groups +Data, Data\/Up, Spare\n/);
  expect(stdout).toContain('source: { type: recording, path: a.h5, variable: Data/Up/rx }');
});
