import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { writeWhole } from '../../src/sweep/folder/write-whole.js';
import { root } from '../support/cli.js';
import { link, pointsOf, project, trapped, until } from './support.js';

const resume = ['--out', 'out', '--resume', '--json'];

/** A run that has saved some work and will not finish. */
async function heldRun(here, flags = []) {
  writeFileSync(here.path('hold'), '');
  const running = here.run(['--out', 'out', '--json', ...flags], { TRAP: 'hold' });
  await until(() => here.has('held') && here.has('out/checkpoint.jsonl'));
  return running;
}

test.each([
  ['stateless', trapped],
  [
    'stateful',
    {
      ...trapped,
      blocks: { ...trapped.blocks, drift: { type: 'phase-noise', stepDeg: 0.01, continuous: true } },
      connect: trapped.connect.map((chain) => chain.replace('channel ->', 'channel -> drift ->')),
    },
  ],
])('two workers give the points of one, bit for bit (%s)', async (_, flowgraph) => {
  const here = project(flowgraph);
  expect(pointsOf(await here.run(['--workers', '2', '--json'], { TRAP: 'share' }).done)).toBe(await here.expected());
  expect(here.has('shared')).toBe(true);
});

test('a run that is killed and resumed gives the same points, and no second run gets in meanwhile', async () => {
  const here = project();
  const { child, done } = await heldRun(here, ['--workers', '2']);
  expect(await here.run(resume).done).toMatchObject({ status: 2, stderr: expect.stringContaining('another run') });
  child.kill('SIGKILL');
  expect((await done).signal).toBe('SIGKILL');
  expect(readFileSync(here.path('out/checkpoint.jsonl'), 'utf8')).toContain('"whole":{"frames"');
  expect(pointsOf(await here.run(resume).done)).toBe(await here.expected());
});

test('Ctrl-C prints and saves what is finished', async () => {
  const here = project();
  const { child, done } = await heldRun(here, ['--workers', '1']);
  child.kill('SIGINT');
  const { status, stdout, stderr } = await done;
  expect(status).toBe(130);
  expect(stderr).toContain('interrupted with 1 of 3 points finished');
  expect(JSON.parse(stdout)).toEqual(here.json('out/results.json'));
  expect(JSON.parse(stdout)).toMatchObject({
    complete: false,
    points: [{ stoppedBy: 'errors' }, { stoppedBy: null }, { stoppedBy: null }],
  });
  expect(here.has('out/report.html')).toBe(true);
  expect(await here.resumed()).toBe(await here.expected());
});

test.each([
  ['crashThread', '2', 'a worker thread crashed: it exited with code 7'],
  ['exit', '1', 'a block crashed or ended the process'],
])('a crash (%s) is reported, and keeps the finished work', async (trap, workers, said) => {
  const here = project();
  const { status, stderr } = await here.run(['--out', 'out', '--workers', workers], { TRAP: trap }).done;
  expect([status, stderr]).toEqual([1, expect.stringContaining(said)]);
  expect(here.json('out/results.json')).toMatchObject({ complete: false, points: [{ stoppedBy: 'errors' }, {}, {}] });
  expect(await here.resumed()).toBe(await here.expected());
});

test.skipIf(!existsSync('/dev/full'))(
  'a full disk is reported; the counts are printed, and the run can be resumed',
  async () => {
    const here = project(link);
    await runFlowgraph({ ...link, stop: { errors: 100, frames: 50 } }, { out: here.path('out') });
    symlinkSync('/dev/full', here.path('out/checkpoint.jsonl.partial'));
    const { status, stdout, stderr } = await here.run(resume).done;
    expect([status, stderr]).toEqual([1, expect.stringContaining('the disk is full')]);
    expect(JSON.parse(stdout).points[2].frames).toBeGreaterThan(50);
    expect(await here.resumed()).toBe(await here.expected());
  },
);

test.skipIf(!existsSync('/dev/full'))('a write that finds the disk full leaves the old file whole', () => {
  const { path, has } = project();
  writeWhole(path('file'), ['old']);
  symlinkSync('/dev/full', path('file.partial'));
  expect(() => writeWhole(path('file'), ['new'])).toThrow('the disk is full');
  expect([readFileSync(path('file'), 'utf8'), has('file.partial')]).toEqual(['old', false]);
});

test.each([1, 2])('the young heap of `rxsdr run` stays small with %i workers', (workers) => {
  const { path } = project();
  const probe = `process.on('exit', () => console.error(
    require('node:v8').getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_size))`;
  writeWhole(path('probe.cjs'), [probe]);
  writeWhole(path('long.json'), [JSON.stringify({ ...link, sweep: {}, stop: { frames: 100_000 } })]);
  const args = [
    '--require',
    path('probe.cjs'),
    `${root}/dist/cli.js`,
    'run',
    path('long.json'),
    `--workers=${workers}`,
  ];
  const { stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  // Left to itself, it reaches 32 MiB.
  expect(Number(stderr.trim().split('\n').at(-1))).toBeLessThan(17 * 2 ** 20);
});

test('memory is flat between a run and one ten times as long', () => {
  const script = `
    const { runFlowgraph } = await import(${JSON.stringify(pathToFileURL(`${root}/dist/node.js`))});
    const flowgraph = ${JSON.stringify({ ...link, sweep: {} })};
    for (const frames of [4000, 40_000]) {
      let peak = 0;
      let due = 0.3;
      const onProgress = ({ fraction }) => {
        if (fraction < due) return;
        due += 0.3;
        gc();
        const { heapUsed, external } = process.memoryUsage();
        peak = Math.max(peak, heapUsed + external);
      };
      await runFlowgraph({ ...flowgraph, stop: { frames } }, { workers: 1, onProgress });
      console.log(peak);
    }`;
  const { stdout } = spawnSync(process.execPath, ['--expose-gc', '--input-type=module', '--eval', script], {
    encoding: 'utf8',
  });
  const [short, long] = stdout.split('\n').map(Number);
  expect(long).toBeLessThan(1.1 * short);
});
