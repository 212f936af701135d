import { mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { link, project, until } from '../sweep/support.js';

const short = { ...link, stop: { frames: 20 } };

test('the table goes to standard output, and nothing else is said', async () => {
  const { status, stdout, stderr } = await project(short).run().done;
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^noise\.snrDb +ser +SER +95% interval +BER/);
});

test('an unmet `expect` gives status 3, with its line and point', async () => {
  const { status, stderr } = await project({ ...short, expect: ['ser.zf.ser < 0.2'] }).run().done;
  expect(status).toBe(3);
  expect(stderr).toMatch(/^rxsdr: link\.json:\d+: `ser\.zf\.ser < 0\.2` is not met at noise\.snrDb = 0: .*\n$/);
});

test('a warning is said once, with the frames of all points', async () => {
  const here = project({
    ...short,
    plugins: ['./odd.js'],
    blocks: { ...link.blocks, odd: 'odd' },
    connect: [...link.connect, 'zf -> odd -> ser'],
  });
  const process = "({ index }, { warn }) => (index % 2 && warn('odd'), {})";
  writeFileSync(
    here.path('odd.js'),
    `import { defineBlock } from 'rxsdr';
export const odd = defineBlock({ type: 'odd', summary: 'Warns.', needs: [], gives: [], process: ${process} });`,
  );
  expect((await here.run().done).stderr).toBe('rxsdr: warning: block `odd`: odd (30 of 60 frames)\n');
});

test.each([
  [['--workers', '0'], '`--workers` must be at least 1'],
  [['--resume'], '--resume needs --out'],
  [['--out', 'link.json'], 'it is a file'],
  [['--out', 'out', '--resume', '--force'], 'choose one'],
])('%j is bad input', async (flags, said) => {
  expect(await project(short).run(flags).done).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(said),
  });
});

test("--force replaces a report, and leaves the user's own files", async () => {
  const here = project(short);
  await here.run(['--out', 'out', '--set', 'tx.modulation=16qam']).done;
  expect(readFileSync(here.path('out/report.html'), 'utf8')).toContain('rxsdr run link.json --set tx.modulation=16qam');
  expect(here.has('out/plot-ser-ser.svg')).toBe(true);
  writeFileSync(here.path('out/plot-mine.svg'), '');
  const { ser, ...others } = link.blocks;
  const connect = link.connect.map((chain) => chain.replace(/ser$/, 'rate'));
  writeFileSync(here.path('link.json'), JSON.stringify({ ...short, blocks: { ...others, rate: ser }, connect }));
  expect((await here.run(['--out', 'out', '--force']).done).status).toBe(0);
  expect(['ser-ser', 'rate-ser', 'mine'].map((name) => here.has(`out/plot-${name}.svg`))).toEqual([false, true, true]);
});

test('the results are kept when the report cannot be written', async () => {
  const here = project(short);
  mkdirSync(here.path('out'));
  symlinkSync('missing/folder', here.path('out/graph.svg'));
  const { status, stderr } = await here.run(['--out', 'out', '--force']).done;
  expect([status, stderr]).toEqual([1, expect.stringContaining('cannot write the report')]);
  expect(here.json('out/results.json').complete).toBe(true);
});

const copying = (path, stop = {}) => ({
  blocks: {
    input: { type: 'recording', path: '-', format: 'cf32_le', length: 2 },
    copy: { type: 'record', path, format: 'cf32_le' },
  },
  connect: ['input -> copy'],
  stop,
});

test('results go to standard error when a block has standard output', async () => {
  const { child, done } = project(copying('-')).run(['--json']);
  child.stdin.end('abcd'.repeat(8));
  const { stdout, stderr } = await done;
  expect(stdout).toBe('abcd'.repeat(8));
  expect(JSON.parse(stderr).points[0]).toMatchObject({ frames: 2, stoppedBy: 'end' });
});

test('stop.seconds ends a run whose source is waiting', async () => {
  const { status, stdout } = await project(copying('copy.cf32', { seconds: 0.1 })).run(['--json']).done;
  expect([status, JSON.parse(stdout).points[0].stoppedBy]).toEqual([0, 'seconds']);
});

test('Ctrl-C leaves a recording with just the frames that it reports', async () => {
  const blocks = { tx: { type: 'symbols', length: 64 }, copy: { type: 'record', path: 'copy.cf32' } };
  const here = project({ blocks, connect: ['tx -> copy'], stop: { seconds: 100 } });
  const { child, done } = here.run(['--json']);
  await until(() => here.has('copy.cf32') && statSync(here.path('copy.cf32')).size > 0);
  child.kill('SIGINT');
  const { status, stdout } = await done;
  expect([status, statSync(here.path('copy.cf32')).size]).toEqual([130, 512 * JSON.parse(stdout).points[0].frames]);
});
