import { appendFileSync, existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createArrayWriter, openArrayFile, writeArrayFile } from '../../../src/formats/arrays/index.js';
import { lacksPython, scratchFolder } from '../../support/machine.js';
import { contentsOf, fixture, ramp, readWithPython, scratchFile } from './support.js';

function data(shape, complex, Type = Float32Array) {
  const { re, im } = ramp(shape, complex);
  return { shape, re: Type.from(re), im: complex ? Type.from(im) : undefined };
}

const noScipy = lacksPython('scipy', 'h5py');

describe.each(['npz', 'mat'])('.%s', (extension) => {
  const target = () => join(scratchFolder(), `out.${extension}`);
  const shown = (shape) => (extension === 'mat' && shape.length === 1 ? [...shape, 1] : shape);

  test('any array comes back as it went in', async () => {
    const path = target();
    const shapes = fc.array(fc.nat(4), { minLength: 1, maxLength: 4 });
    const types = fc.constantFrom(Float32Array, Float64Array);
    const property = fc.asyncProperty(shapes, fc.boolean(), types, async (shape, complex, Type) => {
      writeArrayFile(path, { first: data(shape, complex, Type), second: data([1, 3]) });
      const expected = { first: ramp(shown(shape), complex), second: ramp([1, 3]) };
      expect(contentsOf(await openArrayFile(path))).toEqual(expected);
    });
    await fc.assert(property, { seed: 3, numRuns: 60 });
  });

  test.skipIf(noScipy)('NumPy and SciPy read the same', () => {
    const path = target();
    const H = data([3, 1, 5], true);
    writeArrayFile(path, { H, aLongerName: data([3]), wide: data([2, 3, 2, 2], true, Float64Array) });
    const expected = { H: ramp([3, 1, 5], true), aLongerName: ramp(shown([3])), wide: ramp([2, 3, 2, 2], true) };
    expect(readWithPython([path])).toEqual([expected]);
  });

  test('rows appended past one batch keep their order', async () => {
    const path = target();
    const writer = createArrayWriter(path);
    const [rows, columns, appends] = [1024, 64, 66];
    for (let n = 0; n < appends; n++) {
      const re = new Float64Array(rows * columns).map((_, i) => n * rows * columns + i);
      writer.append({ values: { shape: [rows, 4, columns / 4], re } });
    }
    writer.finish();
    const { shape, re } = (await openArrayFile(path)).pick().readFloat64();
    expect(shape).toEqual([rows * appends, 4, columns / 4]);
    expect(re.findIndex((value, i) => value !== i)).toBe(-1);
  });

  test('nothing is on disk before the end, and a refused row leaves the rest in step', async () => {
    const folder = join(scratchFolder(), 'new', 'folder');
    const writer = createArrayWriter(join(folder, `out.${extension}`));
    writer.append({ a: data([1, 2]), b: data([1, 3]) });
    expect(() => writer.append({ a: data([1, 2]), b: data([1, 4]) })).toThrow(/rows of `b` changed from 3 to 4/);
    expect(() => writer.append({ a: data([1, 2]) })).toThrow(/changed from a, b to a/);
    expect(readdirSync(folder)).toEqual([]);
    writer.finish();
    expect(readdirSync(folder)).toEqual([`out.${extension}`]);
    expect(contentsOf(await openArrayFile(join(folder, `out.${extension}`)))).toEqual({
      a: ramp([1, 2]),
      b: ramp([1, 3]),
    });
  });

  test('only its own untouched file is replaced without being asked', () => {
    const theirs = readFileSync(fixture(extension === 'mat' ? 'v5.mat' : 'stored.npz'));
    const path = scratchFile(`out.${extension}`, theirs);
    const arrays = { a: data([2, 2]) };
    expect(() => writeArrayFile(path, arrays)).toThrow(/exists, and is not as rxsdr wrote it.*overwrite: true/);
    expect(readFileSync(path)).toEqual(theirs);
    writeArrayFile(path, arrays, { overwrite: true });
    writeArrayFile(path, arrays);
    appendFileSync(path, 'a variable that its owner added');
    expect(() => writeArrayFile(path, arrays)).toThrow(/not as rxsdr wrote it/);
  });

  test('a symbolic link stays one', () => {
    const [real, link] = [target(), target()];
    writeArrayFile(real, { a: data([1]) });
    symlinkSync(real, link);
    writeArrayFile(link, { a: data([2]) });
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
  });
});

test('bad paths and bad arrays are refused', () => {
  const folder = scratchFolder();
  const path = join(folder, 'out.npz');
  mkdirSync(join(folder, 'folder.npz'));
  expect(() => createArrayWriter(join(folder, 'out.csv'))).toThrow(/must end in .npz or .mat/);
  expect(() => createArrayWriter(join(folder, 'folder.npz'), { overwrite: true })).toThrow(/not a regular file/);
  expect(() => createArrayWriter(join(fixture('v5.mat'), 'out.npz'))).toThrow(/is not a folder/);
  expect(() => writeArrayFile(path, { '../a': data([1]) })).toThrow(/cannot name a variable/);
  expect(() => writeArrayFile(path, { a: { ...data([2]), shape: [3] } })).toThrow(/do not fill/);
  expect(existsSync(path)).toBe(false);
});

test('two writers cannot share a path', () => {
  const path = join(scratchFolder(), 'out.npz');
  const first = createArrayWriter(path);
  first.append({ a: data([1]) });
  expect(() => writeArrayFile(path, { a: data([2]) })).toThrow(/being written already/);
  first.finish();
  expect(() => writeArrayFile(path, { a: data([2]) })).not.toThrow();
});
