import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rxsdr, rxsdrJson } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

test('a new plugin runs, passes its test and shows its page, where nothing is installed', async () => {
  const cwd = scratchFolder();
  expect((await rxsdr(['new', 'my plugins/SoftClip'], { cwd })).status).toBe(0);
  const folder = join(cwd, 'my plugins/SoftClip');
  const flowgraph = join(folder, 'flowgraph.yaml');
  const block = readFileSync(join(folder, 'soft-clip.ts'), 'utf8');
  expect(block.split('\n').length).toBeLessThan(30);
  const [, schema] = /\$schema=(.*)/.exec(readFileSync(flowgraph, 'utf8'));
  expect(existsSync(join(folder, decodeURI(schema)))).toBe(true);

  const [{ points }, tested, pages] = await Promise.all([
    rxsdrJson(['run', flowgraph, '--workers', '2']),
    rxsdr(['test'], { cwd }),
    rxsdrJson(['blocks', 'soft-clip', '--flowgraph', flowgraph]),
  ]);
  const rates = points.map(({ sinks }) => sinks.ser.nope.ser);
  expect(rates[0]).toBeGreaterThan(5 * rates.at(-1));
  expect(tested).toMatchObject({ status: 0, stdout: expect.stringContaining('pass 2') });
  expect(pages).toMatchObject([{ type: 'soft-clip', plugin: './soft-clip.ts', params: { level: { default: 1 } } }]);

  writeFileSync(join(folder, 'soft-clip.ts'), block.replace('clip(sample.im)', 'Math.random()'));
  expect(await rxsdr(['test', folder])).toMatchObject({ status: 1, stdout: expect.stringContaining('one seed') });
});

test.each(['noise', 'null'])('a plugin may be named %s', async (name) => {
  const cwd = scratchFolder();
  await rxsdr(['new', name], { cwd });
  expect(await rxsdr(['check', name], { cwd })).toMatchObject({ status: 0 });
});

test.each([
  [['new', 'awgn'], 'has a block `awgn` already'],
  [['new', '5g'], 'use letters, digits and hyphens'],
  [['new', 'notes'], 'it is there already'],
  [['test'], 'has no *.test.ts'],
])('%j is refused, and nothing is lost', async (args, cause) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'notes'), 'mine');
  expect(await rxsdr(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(readFileSync(join(cwd, 'notes'), 'utf8')).toBe('mine');
});
