import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { lacksPython } from '../../support/machine.js';
import { counting, inputError, readAll, runPython } from '../../support/recordings.js';

const script = `
import numpy as np, scipy.io
y = (np.arange(1, 22) * (1 - 1j)).reshape(3, 7)
for name, array in dict(rows=y, columns=y.T.copy(), fortran=np.asfortranarray(y), padded=y[None], vector=y[0],
        square=y[:, :3], cube=np.ones((2, 3, 4)), empty=y[:, :0], iq=np.ones((9, 2)),
        long=np.arange(1, 200001, dtype='c8').reshape(-1, 2)).items():
    np.save(name, array)
scipy.io.savemat('one.mat', dict(rx=y.T, rate=5e6, gains=[1, 2, 3], note='text'), do_compression=True)
np.savez('two', y=y, H=y[:2])
`;

describe.skipIf(lacksPython('numpy', 'scipy'))('arrays as recordings', () => {
  let folder;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'rxsdr-'));
    runPython(script, folder);
    return () => rmSync(folder, { recursive: true });
  });
  const read = (name, options) => readAll(join(folder, name), options);
  const re = [counting(7), counting(7, 8), counting(7, 15)];

  test.each(['rows.npy', 'columns.npy', 'fortran.npy', 'padded.npy', 'one.mat'])('%s has 3 antennas', async (name) => {
    const im = re.map((row) => row.map((value) => -value));
    expect(await read(name, { length: 3 })).toMatchObject({ re, im, lengths: [3, 3, 1], samples: 7, warnings: [] });
  });

  test('a vector is one antenna', async () => expect((await read('vector.npy')).re).toEqual([re[0]]));

  test('a long array is joined rightly across reads', async () => {
    const [odd, even] = (await read('long.npy', { length: 999 })).re;
    expect(odd.filter((value, i) => value === 2 * i + 1 && even[i] === value + 1)).toHaveLength(100_000);
  });

  test('`channels`, `antennaAxis` and `variable` choose', async () => {
    expect((await read('rows.npy', { channels: 7 })).re[1]).toEqual([2, 9, 16]);
    expect((await read('square.npy', { antennaAxis: 1 })).re[1]).toEqual([2, 9, 16]);
    expect((await read('two.npz', { variable: 'y' })).re).toEqual(re);
  });

  test('among several arrays, the only one that fits `channels` is read, which is told', async () => {
    expect(await read('two.npz', { channels: 3 })).toMatchObject({
      re,
      warnings: [expect.stringMatching(/`y` is read/)],
    });
    await expect(read('two.npz', { channels: 4 })).rejects.toMatchObject(inputError(/set `variable`/));
  });

  test('two real columns might be I and Q, which is told', async () => {
    expect((await read('iq.npy')).warnings).toEqual([expect.stringMatching(/not as I and Q/)]);
  });

  test.each([
    ['square.npy', {}, /either axis could be time; set `antennaAxis` to 0 or 1/],
    ['cube.npy', {}, /is 2×3×4; a recording is/],
    ['empty.npy', {}, /no samples/],
    ['two.npz', {}, /set `variable`.*y.*H/],
    ['rows.npy', { channels: 4 }, /has 3 channels, but `channels` is 4/],
    ['rows.npy', { antennaAxis: 2 }, /no axis 2/],
    ['rows.npy', { format: 'cu8' }, /`format` does not apply/],
  ])('%s with %o is refused', async (name, options, message) => {
    await expect(read(name, options)).rejects.toMatchObject(inputError(message));
  });
});
