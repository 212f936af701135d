import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { lacksPublicData, lacksPython, publicData } from '../../support/machine.js';
import { arrayFilesUnder, contentsOf, readWithPython } from './support.js';

describe.skipIf(lacksPublicData() || lacksPython('scipy', 'h5py'))('files that others wrote', () => {
  test.each(['formats', 'channels', 'captures'])(
    'every array under %s is what SciPy and NumPy read',
    async (folder) => {
      const paths = arrayFilesUnder(publicData(folder));
      expect(paths.length).toBeGreaterThan(1);
      const expected = readWithPython(paths);
      for (const [i, path] of paths.entries()) {
        const contents = contentsOf(await openArrayFile(path));
        expect(Object.keys(contents).sort(), path).toEqual(Object.keys(expected[i]).sort());
        expect(isDeepStrictEqual(contents, expected[i]), path).toBe(true);
      }
    },
  );

  test.each([
    ['testcell_7.4_GLNX86.mat', /`testcell` is not a numeric array \(cell array\)/],
    ['testsparsecomplex_7.4_GLNX86.mat', /`testsparsecomplex` is not a numeric array \(sparse matrix\)/],
  ])('%s is refused by name', async (name, message) => {
    const file = await openArrayFile(publicData(`formats/mat/scipy/${name}`));
    expect(() => file.pick()).toThrow(message);
  });
});
