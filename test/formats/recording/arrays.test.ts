import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { lacksPython } from '../../support/machine.js';
import { counting, inputError, readAll, runPython } from '../../support/recordings.js';

const script = `
import numpy as np, scipy.io
y = (np.arange(1, 22) * (1 - 1j)).reshape(3, 7)
pairs = np.stack([y.real, y.imag], -1)
for name, array in dict(rows=y, columns=y.T.copy(), fortran=np.asfortranarray(y), padded=y[None], vector=y[0],
        square=y[:, :3], cube=np.ones((2, 3, 4)), empty=y[:, :0], iq=pairs[0],
        iq_rows=pairs[0].T.copy(), iq_cube=pairs, turns=pairs[0].astype('i2').ravel(), float_turns=pairs[0].ravel(),
        turn_rows=pairs.astype('i2').reshape(3, 14), turn_columns=pairs.reshape(3, 14).T.copy(), odd=np.arange(7),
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

  test.each([
    ['iq.npy', 1],
    ['iq_rows.npy', 1],
    ['turns.npy', 1],
    ['float_turns.npy', 1],
    ['iq_cube.npy', 3],
    ['turn_rows.npy', 3],
    ['turn_columns.npy', 3],
  ])('`iq` joins the real numbers of %s', async (name, antennas) => {
    const rows = re.slice(0, antennas);
    const im = rows.map((row) => row.map((value) => -value));
    expect(await read(name, { iq: true, length: 3 })).toMatchObject({ re: rows, im, samples: 7, warnings: [] });
  });

  test('real numbers run without a question where only one reading fits, or `iq` is false', async () => {
    expect(await read('odd.npy')).toMatchObject({ re: [counting(7, 0)], warnings: [] });
    expect(await read('iq.npy', { channels: 1 })).toMatchObject({ re: [re[0]], warnings: [] });
    expect(await read('iq.npy', { iq: false })).toMatchObject({ channels: 2, samples: 7, warnings: [] });
    expect(await read('turns.npy', { iq: false })).toMatchObject({ channels: 1, samples: 14, warnings: [] });
  });

  test('a row of floats is read as real, which is told', async () => {
    expect((await read('float_turns.npy')).warnings).toEqual([expect.stringMatching(/read as real.*set `iq`/)]);
  });

  test.each([
    ['square.npy', {}, /either axis could be time; set `antennaAxis` to 0 or 1/],
    ['iq.npy', {}, /7×2 of float64; set `iq` to true if its axis of 2 is I and Q/],
    ['turns.npy', {}, /14 of int16; set `iq` to true if it holds I and Q in turn/],
    ['turn_rows.npy', {}, /set `iq`/],
    ['odd.npy', { iq: true }, /makes no pairs/],
    ['cube.npy', { iq: false }, /is 2×3×4; a recording is/],
    ['empty.npy', {}, /no samples/],
    ['two.npz', {}, /set `variable`.*y.*H/],
    ['rows.npy', { channels: 4 }, /has 3 channels, but `channels` is 4/],
    ['rows.npy', { antennaAxis: 2 }, /no axis 2/],
    ['rows.npy', { format: 'cu8' }, /`format` does not apply/],
  ])('%s with %o is refused', async (name, options, message) => {
    await expect(read(name, options)).rejects.toMatchObject(inputError(message));
  });
});
