import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadFlowgraph, runFlowgraph } from 'rxsdr/node';
import { afterEach, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { decodeText } from '../../src/base/decode-text.js';
import { scratchFolder } from '../support/machine.js';
import { link, retyped } from './support.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows1252 = (text) => Buffer.from(text.replaceAll('’', '\x92').replaceAll('–', '\x96'), 'latin1');

async function resultOf(contents) {
  const folder = join(scratchFolder(), 'my experiments');
  mkdirSync(folder);
  writeFileSync(join(folder, 'a link.yaml'), contents);
  const { flowgraph, points } = await runFlowgraph(await loadFlowgraph(join(folder, 'a link.yaml')));
  return JSON.stringify({ flowgraph, points });
}

afterEach(() => vi.restoreAllMocks());

test.each(
  Object.entries({
    'a byte-order mark': `\uFEFF${link}`,
    'UTF-16': utf16(`\uFEFF${link}`),
    'UTF-16 without a mark': utf16(link),
    'big-endian UTF-16': utf16(`\uFEFF${link}`).swap16(),
    CRLF: link.replaceAll('\n', '\r\n'),
    'CR alone': link.replaceAll('\n', '\r'),
    'no-break spaces': link.replace(/^ +|(?<=[:,{>-]) | (?=[}-])/gm, (spaces) => '\u00A0'.repeat(spaces.length)),
    JSON: JSON.stringify(parse(link), null, '\t'),
    'document markers': `---\n${link}...\n`,
    '16-QAM': retyped('16qam', '16-QAM'),
    'L-MMSE': retyped('lmmse', 'L-MMSE'),
    'a type alone': retyped('{ type: lmmse }', 'LMMSE'),
    '1e4': retyped('10000', '1e4'),
    'a number in quotes': retyped('10.5', '"10.5"'),
    'a leading zero': retyped('frames: 20', 'frames: 020'),
    'arrows without spaces': link.replaceAll(' -> ', '->'),
    'other arrows': retyped('tx -> channel -> noise', 'tx → channel --> noise'),
    'a merge key': retyped('{ type: rayleigh,', '{ <<: { type: rayleigh },'),
  }),
)('a file with %s gives the clean result', async (_, contents) => {
  expect(await resultOf(contents)).toBe(await resultOf(link));
});

test('a Windows code page gives the clean result, and a warning that it was guessed', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  expect(await resultOf(windows1252(link))).toBe(await resultOf(link));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/a link.yaml:2: .*Windows-1252/)]]);
});

test('a comment in any code page passes in silence, and leaves the UTF-8 around it alone', async () => {
  const warn = vi.spyOn(console, 'warn');
  const cyrillicComment = Buffer.from('# \xf8\xf3\xec\n', 'latin1');
  expect(await resultOf(Buffer.concat([cyrillicComment, Buffer.from(link)]))).toBe(await resultOf(link));
  expect(warn).not.toHaveBeenCalled();
});

test('no bytes decode to no text', () => {
  expect(decodeText(new Uint8Array())).toBe('');
});

test('a folder stands for its flowgraph.yaml, and a bare name for an example', async () => {
  const folder = scratchFolder();
  await expect(loadFlowgraph(folder)).rejects.toThrow('it has no flowgraph.yaml');
  writeFileSync(join(folder, 'flowgraph.yaml'), link);
  expect((await loadFlowgraph(folder)).seed).toBe(3);
  expect((await loadFlowgraph('nope-vs-lmmse')).blocks.nope.type).toBe('nope');
  await expect(loadFlowgraph('nope-vs-mmse')).rejects.toThrow('did you mean `nope-vs-lmmse`?');
  await expect(loadFlowgraph(join(folder, 'other.yaml'))).rejects.toThrow('there is no such file');
});
