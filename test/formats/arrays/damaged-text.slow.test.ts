import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { edit, edits, withinCaps } from '../../support/damage.js';
import { contentsOf, fixture, scratchFile, survivors } from './support.js';

const seed = 20;
const octave = readFileSync(fixture('octave.txt'));
const samples = [
  ['octave.mat', octave],
  ['numpy.csv', Buffer.from('# a,b\n (1e+00+-5e-01j), (2e+00-1e+00j)\n (3+0j), (4-2j)\n')],
  ['excel.csv', Buffer.from('\ufeffMesures été;;\r\n;;\r\n"t";"I";"Q"\r\n0,5;1.234,5;-2E-3\r\n1;2;50%\r\n', 'utf16le')],
  ['pandas.csv', Buffer.from(',0,1\n0,1.5,2.5\n1,3.5,4.5\n')],
  ['spaces.txt', Buffer.from('% x y\n  1.5   2\n -3  4e2\n')],
];
const marks = [...'"\n\r\t ,;.()-+ej#0', '99', '999999999999', '1e999', '\n# name: a\n# type: cell\n', 'sep='];

/** Random bytes, and the marks that mean something in text. */
const textEdits = (size) => {
  const bytes = fc.constantFrom(...marks).map((mark) => Buffer.from(mark));
  const typed = fc.record({ at: fc.noBias(fc.nat(size - 1)), removed: fc.constantFrom(0, 1, 3), bytes });
  return fc.oneof(edits(size), fc.array(typed, { minLength: 1, maxLength: 3 }));
};

test.each(samples)('%s, mutated or cut short, gives a message or a result', async (name, original) => {
  const path = scratchFile(name, original);
  expect(await survivors(path)).not.toEqual({});
  const lengths = fc.option(fc.nat(original.length), { freq: 2, nil: undefined });
  const property = fc.asyncProperty(textEdits(original.length), lengths, async (changes, length) => {
    writeFileSync(path, changes.reduce(edit, original).subarray(0, length));
    await withinCaps(() => survivors(path));
  });
  await fc.assert(property, { seed, numRuns: 600 });
});

test("Octave's text, cut anywhere, gives only whole variables", async () => {
  const path = scratchFile('a.mat', octave);
  const whole = contentsOf(await openArrayFile(path));
  for (let length = 0; length < octave.length; length++) {
    writeFileSync(path, octave.subarray(0, length));
    expect(whole).toMatchObject(await survivors(path));
  }
});

const long = 2 ** 17;
test.each([
  ...[...' "\n,;1.(e#', '1,', '1.', '" ', '1 '].flatMap((mark) => [
    ['a.csv', '1.5,2\n', mark],
    ['a.mat', '# name: a\n# type: complex scalar\n', mark],
  ]),
  ['a.mat', '', '# name: a\n# type: cell\n# rows: 1\n# columns: 1\n'],
])('%s with %j and then a long run of %j keeps to the caps', async (name, start, mark) => {
  const path = scratchFile(name, `${start}${mark.repeat(long / mark.length)}x\n`);
  const read = await withinCaps(() => survivors(path));
  // A comment leaves the row before it.
  expect(Object.keys(read)).toEqual(name === 'a.csv' && mark === '#' ? ['a'] : []);
});
