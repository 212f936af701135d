import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import { runPython } from '../../support/recordings.js';
import { plain, ramp, scratchFile } from './support.js';

test.skipIf(lacksPython('h5py'))('plain HDF5 keeps the axes of h5py, and parts are joined', async () => {
  const folder = scratchFolder();
  runPython(
    `import h5py, numpy as np
H = np.arange(1, 7).reshape(2, 3) * (1 - 0.5j)
with h5py.File('a.h5', 'w') as f: f['g/G'], f['H_r'], f['H_i'] = H, H.real, H.imag`,
    folder,
  );
  const file = await openArrayFile(join(folder, 'a.h5'));
  for (const variable of [file.pick(), file.pick('g/G'), file.pick('H_r', 'H_i')]) {
    expect(plain(variable.read())).toEqual(ramp([2, 3], true));
  }
  expect(file.pick('H_r').caution).toMatch(/without `H_i`/);
});

test.each([' (1e+00+-5e-01j), (2e+00-1e+00j)\n', 'Title;\r\n;\r\n1-0,5i;2-i\r\n'])('the table %j', async (text) => {
  const file = await openArrayFile(scratchFile('H.csv', text));
  expect(plain(file.pick().read())).toEqual(ramp([1, 2], true));
});

test.skipIf(lacksPython('scipy'))('equal cells lie along a last axis', async () => {
  const folder = scratchFolder();
  runPython(
    `import numpy as np, scipy.io
H, cells = np.arange(1, 25).reshape(2, 3, 4) * (1 - 0.5j), np.empty(4, object)
for i in range(4): cells[i] = H[..., i]
scipy.io.savemat('a.mat', dict(H=cells), do_compression=True)`,
    folder,
  );
  expect(plain((await openArrayFile(join(folder, 'a.mat'))).pick().read())).toEqual(ramp([2, 3, 4], true));
});
