import { expect, test } from 'vitest';
import { inputError, readAll } from '../../support/recordings.js';
import { scratchFile } from '../arrays/support.js';

const row = (name, values) => `# name: ${name}\n# type: matrix\n# rows: 1\n# columns: 3\n ${values}\n\n\n`;
const octave = `# Created by Octave 9.2.0\n${row('a', '1 2 3')}${row('b', '-1 -2 -3')}`;
const pairs = '1.0,-1\n2,-2\n3,-3\n';
const timed = 'Time (s);I;Q\n0;1;-1\n0,5;2;-2\n1;3;-3\n';

test.each([
  ['a.csv', pairs, { iq: true }],
  ['a.txt', '(1-1j)\n(2-2j)\n(3-3j)\n', {}],
  ['a.csv', timed, { variable: 'I', imaginary: 'Q' }],
  ['a.dat', octave, { variable: 'a', imaginary: 'b' }],
])('%s holding %j is a recording', async (name, text, options) => {
  const read = await readAll(scratchFile(name, text), options);
  expect(read).toMatchObject({ re: [[1, 2, 3]], im: [[-1, -2, -3]], warnings: [] });
});

test.each([
  ['a.csv', pairs, {}, /set `iq` to true if its axis of 2 is I and Q/],
  ['a.csv', pairs, { format: 'cf32_le' }, /it is text/],
  ['a.csv', timed, {}, /`Time \(s\)` does not look like samples/],
  ['a.csv', `Q,I\n${pairs}`, { iq: true }, /Q comes before I/],
  ['a.csv', '1,2,3,4\n'.repeat(6), { iq: true }, /which of its 4 columns/],
  ['a.dat', octave, { imaginary: 'b' }, /`imaginary` needs `variable`/],
])('%s holding %j with %j is a question', async (name, text, options, message) => {
  await expect(readAll(scratchFile(name, text), options)).rejects.toMatchObject(inputError(message));
});
