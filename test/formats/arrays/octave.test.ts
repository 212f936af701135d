import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { contentsOf, fixture, ramp, scratchFile } from './support.js';

const text = readFileSync(fixture('octave.txt'), 'utf8');
const real = (shape, re) => ({ shape, re, im: re.map(() => 0) });

test.each([
  ['a.mat', text],
  ['a.txt', `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['bare', text.slice(text.indexOf('# name'))],
])("Octave's text is read as %s", async (name, written) => {
  const file = await openArrayFile(scratchFile(name, written));
  expect(contentsOf(file)).toEqual({
    H: ramp([2, 1, 3], true),
    's.G': ramp([2, 2], true),
    's.gain': ramp([1, 1], true),
    counts: ramp([2, 2]),
    cells: ramp([2, 2, 2]),
    steps: real([1, 4], [0, 0.1, 0.2, 3 * 0.1]),
    D: real([2, 3], [1, 0, 0, 0, 2, 0]),
    flag: ramp([1, 1]),
    odd: real([1, 4], [NaN, -Infinity, NaN, 1.25e-5]),
  });
  expect(['s.G', 'counts', 'flag'].map((variable) => file.pick(variable).type)).toEqual(['float32', 'int16', 'bool']);
  expect(() => file.pick('note')).toThrow(/not a numeric array \(text\)/);
});

test.each([
  [text.slice(0, -4), /is truncated/],
  [text.replace(' (6,-3)\n', ''), /does not have the 6 values/],
  [text.replace('(6,-3)', '(6;-3)'), /"\(6;-3\)" is not a number/],
  [text.replace(' 2 1 3', ' 2000 1000 3'), /does not have the 6000000 values/],
])('damage %# is named', async (written, message) => {
  await expect(openArrayFile(scratchFile('a.mat', written)).then(contentsOf)).rejects.toThrow(message);
});
