import { appendFileSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openArrayFile, requireFinite } from '../../../src/formats/arrays/index.js';
import { scratchFolder } from '../../support/machine.js';
import { contentsOf, fixture, npyBytes, plain, ramp, scratchFile } from './support.js';

const open = (name) => openArrayFile(fixture(name));
const H = ramp([2, 3, 4], true);
const integers = [8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]);

const fromNumpy = { H, scalar: ramp([]), empty: ramp([0, 3]), fortran: ramp([2, 3, 4]) };
const fromMatlab = {
  H,
  empty: ramp([0, 3]),
  's.G': ramp([3, 2], true),
  's.inner.gain': ramp([1, 1]),
  bool: ramp([1, 1]),
};
const fromScipy = { ...fromMatlab, ...Object.fromEntries(integers.map((name) => [name, ramp([2, 3])])) };

const files = [
  ...['c-order', 'fortran-big-endian', 'version-2', 'version-3', 'python-2'].map((name) => [
    `${name}.npy`,
    'npy',
    { [name]: H },
  ]),
  ['stored.npz', 'npz', fromNumpy],
  ['deflated.npz', 'npz', fromNumpy],
  ['zip64.npz', 'npz', fromNumpy],
  ['v4.mat', 'mat-v4', { H: ramp([3, 4], true), int16: ramp([2, 3]) }],
  ['v4-big-endian.mat', 'mat-v4', { H: ramp([3, 4], true) }],
  ['v5.mat', 'mat-v5', fromScipy],
  ['v5-big-endian.mat', 'mat-v5', { H }],
  ['v7.mat', 'mat-v7', fromScipy],
  ['v7.3.mat', 'mat-v7.3', { ...fromMatlab, swapped: H, int16: ramp([2, 3]), uint64: ramp([2, 3]) }],
];

function sliceOf({ shape, re, im }, { axis, start, count }) {
  const inner = shape.slice(axis + 1).reduce((product, size) => product * size, 1);
  const inside = (_, i) => {
    const place = Math.floor(i / inner) % shape[axis];
    return place >= start && place < start + count;
  };
  return { shape: shape.with(axis, count), re: re.filter(inside), im: im.filter(inside) };
}

describe.each(files)('%s', (name, format, contents) => {
  test('is known by its content, and gives what was stored', async () => {
    const file = await open(name);
    expect(contentsOf(file)).toEqual(contents);
    expect((await openArrayFile(scratchFile('a name é.dat', readFileSync(file.path)))).format).toBe(format);
  });

  test('gives every range along every axis', async () => {
    const variable = (await open(name)).pick();
    for (const [axis, size] of variable.shape.entries()) {
      for (let start = 0; start <= size; start++) {
        for (let count = 0; start + count <= size; count++) {
          const range = { axis, start, count };
          expect(plain(variable.read(range))).toEqual(sliceOf(contents[variable.name], range));
        }
      }
    }
    expect(() => variable.read({ start: 1, count: variable.shape[0] })).toThrow(/lie outside/);
  });
});

describe('element types', () => {
  test('each of NumPy’s, in either byte order', async () => {
    const { variables } = await open('types.npz');
    expect(variables).toHaveLength(26);
    for (const variable of variables) {
      const [dtype] = variable.name.split('_');
      expect(variable.type).toBe({ complex64: 'float32', complex128: 'float64' }[dtype] ?? dtype);
      expect(plain(variable.read())).toEqual(ramp([2, 3], dtype.startsWith('complex')));
    }
  });

  test.each([
    ['flags', [1, 0, 1]],
    ['halves', [-2.5, 65504, 2 ** -24, Infinity, NaN]],
    ['signed', [-(2 ** 53), -1]],
    ['unsigned', [2 ** 63]],
    ['faint', [1, 0]],
  ])('%s', async (name, values) => {
    expect([...(await open('edges.npz')).pick(name).read().re]).toEqual(values);
  });

  test('doubles beyond float32 are refused, and can still be read as doubles', async () => {
    const file = await open('edges.npz');
    expect(() => file.pick('huge').read()).toThrow(/huge\[1,0\] holds -1e\+39, too large for float32/);
    expect(() => file.pick('tiny').read()).toThrow(/`tiny` peaks at 1e-60, too small for float32/);
    expect(file.pick('tiny').readFloat64().re[0]).toBe(1e-60);
  });

  test('NaN is placed as the file’s language would place it', async () => {
    const file = await open('edges.npz');
    const range = { start: 1, count: 1 };
    const row = file.pick('holed').read(range);
    expect(() => requireFinite(file, 'holed', row, range)).toThrow('holed[1,1] is NaN');
    expect(() => requireFinite({ ...file, format: 'mat-v7' }, 'holed', row, range)).toThrow('holed(2,2) is NaN');
  });
});

describe('choosing a variable', () => {
  test.each([
    ['stored.npz', 'pickled', /`pickled` is not a numeric array \(pickled objects\)/],
    ['deflated.npz', 'records', /structured array/],
    ['deflated.npz', 'text', /\(text\)/],
    ['bzip2.npz', undefined, /`H` cannot be read: it is compressed by a method other than deflate/],
    ['v4.mat', 'sparse', /sparse matrix/],
    ...['v5.mat', 'v7.mat', 'v7.3.mat'].flatMap((name) => [
      [name, 'cell', /`cell` is not a numeric array \(cell array\); join its cells/],
      [name, 'sparse', /`sparse` is not a numeric array \(sparse matrix\)/],
      [name, 'text', /\(text\)/],
      [name, 'many.a', /struct array/],
      [name, 's', /`s` is a struct; name one of its fields/],
      [name, 'h', /no variable `h` \(did you mean `H`\?\)\. The file holds H \(2×3×4 complex float64\)/],
    ]),
    ['v7.3.mat', 'label', /\(object\)/],
    ['v7.3.mat', 'link', /\(link\)/],
    [
      'types.npz',
      undefined,
      /name one with `variable`\. The file holds complex64_le \(2×3 complex float32\).*and 14 more/,
    ],
  ])('%s, %s', async (name, variable, message) => {
    const file = await open(name);
    expect(() => file.pick(variable)).toThrow(message);
  });

  test('the only complex array needs no name', async () => {
    expect((await open('edges.npz')).pick().name).toBe('holed');
  });
});

describe('files that are not ours', () => {
  test.each([
    ['', /is empty/],
    ['1,2,3\n4,5,6\n', /is not a \.npy, \.npz, MAT, HDF5 or \.csv file/],
    ['Octave-1-L', /save -v7/],
    ['\x89HDF\r\n\x1a\n', /damaged|truncated/],
    ['version https://git-lfs.github.com/spec/v1\n', /git lfs pull/],
    ['\x80\x04\x95', /pickle/],
    ['\x93NUMPY\x04\x00\x00\x00\x00\x00', /version 4 is not supported/],
  ])('%j', async (text, message) => {
    await expect(openArrayFile(scratchFile('H.mat', Buffer.from(text, 'latin1')))).rejects.toThrow(message);
  });

  test('a missing file and a folder', async () => {
    await expect(openArrayFile('absent.mat')).rejects.toThrow('absent.mat: no such file');
    await expect(openArrayFile(scratchFolder())).rejects.toThrow(/is a folder/);
  });

  test('two arrays in one .npy file', async () => {
    const one = readFileSync(fixture('c-order.npy'));
    await expect(openArrayFile(scratchFile('H.npy', Buffer.concat([one, one])))).rejects.toThrow(/holds several/);
  });

  test('long doubles', async () => {
    const file = await openArrayFile(scratchFile('H.npy', npyBytes('<c32', [1], Buffer.alloc(32))));
    expect(() => file.pick()).toThrow(/element type that is not supported/);
  });

  test('a file that changes after it was opened', async () => {
    const file = await openArrayFile(scratchFile('H.npy', readFileSync(fixture('c-order.npy'))));
    appendFileSync(file.path, 'more');
    expect(() => file.pick().read()).toThrow(/changed while it was in use/);
  });
});
