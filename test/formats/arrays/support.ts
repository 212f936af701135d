import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { isInputError } from '../../../src/base/errors.js';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { python, scratchFolder } from '../../support/machine.js';

export const fixture = (name) => fileURLToPath(new URL(`../../fixtures/arrays/${name}`, import.meta.url));

export const arrayFilesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(npy|npz|mat)$/.test(name))
    .sort()
    .map((name) => join(folder, name));

/** For each file, its numeric arrays as NumPy, SciPy and h5py read them. */
export function readWithPython(paths) {
  const oracle = fileURLToPath(new URL('oracle.py', import.meta.url));
  return JSON.parse(execFileSync(python, [oracle, ...paths], { maxBuffer: 2 ** 28, encoding: 'utf8' }));
}

export const plain = ({ shape, re, im }) => ({ shape, re: Array.from(re), im: Array.from(im) });

/** The same for a file that we opened. */
export function contentsOf(file) {
  const readable = file.variables.filter((variable) => !variable.problem);
  return Object.fromEntries(readable.map((variable) => [variable.name, plain(variable.readFloat64())]));
}

/** The arrays that could be read. Anything else must have been a one-line message that names the file. */
export async function survivors(path) {
  const refused = (error) => {
    if (!isInputError(error) || error.place.file !== path || error.message.includes('\n')) throw error;
  };
  const file = await openArrayFile(path).catch(refused);
  const read = {};
  for (const { name } of file?.variables ?? []) {
    try {
      const { shape, re, im } = file.pick(name).readFloat64();
      expect(re.length).toBe(shape.reduce((count, size) => count * size, 1));
      if (re.length < 1000) read[name] = plain({ shape, re, im });
    } catch (error) {
      refused(error);
    }
  }
  return read;
}

export function scratchFile(name, bytes) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

/** What generate.py fills its arrays with. */
export function ramp(shape, complex = false) {
  const re = Array.from({ length: shape.reduce((count, size) => count * size, 1) }, (_, i) => i + 1);
  return { shape, re, im: re.map((value) => (complex ? -value / 2 : 0)) };
}

/** A .npy file with any header. */
export function npyBytes(descr, shape, data = Buffer.alloc(0)) {
  const header = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join('')}), }`;
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1'), data]);
}
