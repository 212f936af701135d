import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { limits } from 'rxsdr';
import { loadFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { root } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';
import { link, planText, retyped } from './support.js';

const sweep = (text) => retyped('channel.correlation: [0, 0.5]', text);
const numbered = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('');

function longChain(count, rest = '') {
  const blocks = numbered(count, (i) => `  n${i}: { type: awgn, snrDb: 10 }\n`);
  const chain = numbered(count, (i) => ` -> n${i}`);
  return `blocks:\n  ser: errors\n  eq: direct\n${blocks}  tx: symbols\nconnect: tx${chain} -> eq -> ser\n${rest}`;
}

test.each([
  ['users', retyped('users: 2', 'users: 4097'), 'at most 4096'],
  ['antennas', retyped('antennas: 4', 'antennas: 1e9'), 'at most 4096'],
  ['samples in a frame', retyped('users: 2', 'length: 1e12'), `over the limit of ${limits.frameSamples}`],
  ['samples after the channel', retyped('users: 2', 'length: 1e7'), '1×4×10000000 samples'],
  ['samples at one point of a sweep', sweep('tx.carriers: [1, 1e7]'), 'samples is over the limit'],
  ['points in a range', sweep('noise.snrDb: { from: 0, to: 1, step: 1e-300 }'), 'over the limit of 100000'],
  [
    'points in a grid',
    sweep('tx.users: { from: 1, to: 400, step: 1 }\n  tx.length: { from: 1, to: 400, step: 1 }'),
    '160000 sweep points',
  ],
  ['blocks', longChain(998), '1001 blocks are over the limit of 1000'],
  ['points times blocks', longChain(97, 'sweep: { tx.length: { from: 1, to: 1e5, step: 1 } }'), 'of 100 blocks'],
  ['text', `${link}#${' '.repeat(limits.flowgraphBytes)}`, '1048576 bytes at most'],
  ['nesting', `seed: ${'['.repeat(20)}${']'.repeat(20)}`, 'nested too deeply'],
  ['nesting beyond the stack', `seed: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, 'nested too deeply'],
  ['braces in a megabyte', '{'.repeat(1e6), 'nested too deeply'],
  ['dashes in a megabyte', '- '.repeat(5e5), 'nested too deeply'],
  ['aliases', `a: &a 1\nb: [${'*a, '.repeat(101)}]`, '100 aliases at most'],
  ['aliases of aliases', `a0: &a0 [1]\n${numbered(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`)}`, 'alias'],
])('too many %s are refused', async (_, text, cause) => {
  await expect(planText(text)).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(cause) });
});

test('what is just within the limits is planned', async () => {
  const largest = retyped('users: 2', 'users: 4096').replace('antennas: 4 ', 'antennas: 4096 ');
  expect((await planText(largest)).points).toHaveLength(2);
  expect((await planText(longChain(997))).nodes).toHaveLength(limits.blocks);
});

test('a vast file is refused after its first megabyte', async () => {
  const file = join(scratchFolder(), 'capture.yaml');
  writeFileSync(file, '');
  truncateSync(file, 2 ** 33);
  await expect(loadFlowgraph(file)).rejects.toThrow('1048576 bytes at most');
});

test('the manual states every limit', () => {
  const page = readFileSync(join(root, 'docs/limits.md'), 'utf8');
  const stated = [...page.matchAll(/\| ([\d,]+) \| `(\w+)` \|/g)].map(([, figure, name]) => [
    name,
    Number(figure.replaceAll(',', '')),
  ]);
  expect(Object.fromEntries(stated)).toEqual(limits);
});
