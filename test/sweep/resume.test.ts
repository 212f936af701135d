import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadFlowgraph, runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { resultsTable } from '../../src/report/table.js';
import { writeReport } from '../../src/report/write-report.js';
import { root } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';
import { link, project, through } from './support.js';

const short = { ...link, stop: { errors: 20, frames: 50 } };
const run = (flowgraph, options = {}) => runFlowgraph(flowgraph, { workers: 1, ...options });
const text = ({ points }) => JSON.stringify(points);

async function finished(flowgraph = short) {
  const out = scratchFolder();
  await run(flowgraph, { out });
  return out;
}

test.each([
  ['stateless', link],
  ['stateful', through({ type: 'phase-noise', stepDeg: 0.05, continuous: true })],
])('a %s run that is resumed with ever larger rules gives what fresh runs give', async (_, flowgraph) => {
  const out = scratchFolder();
  const stops = [
    { errors: 5, frames: 3 },
    { errors: 20, frames: 45 },
    { errors: 20, frames: 45 },
    { errors: 20, frames: 333 },
    { errors: 90, frames: 333 },
    { frames: 500 },
  ];
  for (const stop of stops) {
    expect(text(await run({ ...flowgraph, stop }, { out, resume: true }))).toBe(
      text(await run({ ...flowgraph, stop })),
    );
  }
});

test.each([
  [{ seed: 6 }, 'the seed was 5, and is now 6'],
  [
    { blocks: { ...link.blocks, channel: { type: 'rayleigh', antennas: 8 } } },
    '`channel.antennas` was 6, and is now 8',
  ],
  [{ blocks: { ...link.blocks, zf: { type: 'mrc' } } }, 'the type of `zf` was "zf", and is now "mrc"'],
  [{ sweep: { 'noise.snrDb': [0, 8] } }, '`noise.snrDb` was [0,8,16], and is now [0,8]'],
  [{ connect: [...link.connect, 'lmmse -> log'] }, 'the input of `log` was ["zf"]'],
  [through({ type: 'quantizer', bits: 3 }), 'block `extra` is new'],
  [{ stop: { errors: 20, frames: 49 } }, '`stop.frames` was 50, and is now 49'],
  [{ stop: { errors: 10, frames: 50 } }, '`stop.errors` was 20, and is now 10'],
])('resuming refuses change %#, and says what it is', async (change, said) => {
  const out = await finished();
  const before = readFileSync(join(out, 'checkpoint.jsonl'));
  await expect(run({ ...short, ...change }, { out, resume: true })).rejects.toThrow(said);
  expect(readFileSync(join(out, 'checkpoint.jsonl'))).toEqual(before);
});

test('resuming refuses another back end', async () => {
  await expect(run(short, { out: await finished(), resume: true, backend: 'ts' })).rejects.toThrow(
    'the back end was "simd"',
  );
});

test('a new name and a default that is spelled out are no change', async () => {
  const blocks = { ...link.blocks, tx: { ...link.blocks.tx, modulation: 'QPSK' } };
  const resumed = await run({ ...short, name: 'new', blocks }, { out: await finished(), resume: true });
  expect(text(resumed)).toBe(text(await run(short)));
});

test('a data file may move but not change', async () => {
  const [first, second] = ['a.cf32', 'b.cf32'].map((name) => join(scratchFolder(), name));
  const reading = (path) => ({
    blocks: { file: { type: 'recording', path, length: 4 }, log: 'constellation' },
    connect: ['file -> log'],
  });
  writeFileSync(first, new Float32Array(16).fill(1));
  const out = await finished(reading(first));
  renameSync(first, second);
  expect((await run(reading(second), { out, resume: true })).complete).toBe(true);
  writeFileSync(second, new Float32Array(16).fill(2));
  await expect(run(reading(second), { out, resume: true })).rejects.toThrow(
    'the file that `file` reads has other content',
  );
});

test('resuming refuses a plugin that was edited', async () => {
  const { path } = project();
  const flowgraph = { ...(await loadFlowgraph(path('link.json'))), stop: { frames: 2 } };
  const out = await finished(flowgraph);
  appendFileSync(path('trap.js'), '// edited\n');
  await expect(run(flowgraph, { out, resume: true })).rejects.toThrow('the plugin that defines `trap` has other code');
});

test.each([
  ['cut short', (saved) => saved.split('\n').slice(0, 3).join('\n'), 'damaged or cut short'],
  ['altered', (saved) => saved.replace('"frames":50,"tallies"', '"frames":51,"tallies"'), 'damaged or cut short'],
  ['empty', () => '', 'damaged or cut short'],
  ['from a later version', (saved) => saved.replace('"version":1', '"version":2'), 'upgrade rxsdr'],
])('a checkpoint that is %s is refused', async (_, damage, said) => {
  const out = await finished();
  const file = join(out, 'checkpoint.jsonl');
  writeFileSync(file, damage(readFileSync(file, 'utf8')));
  await expect(run(short, { out, resume: true })).rejects.toThrow(said);
});

test('results are replaced only with `force`', async () => {
  const out = await finished();
  await expect(run({ ...short, seed: 9 }, { out })).rejects.toThrow('already holds results');
  await run({ ...short, seed: 9 }, { out, force: true });
  expect(JSON.parse(readFileSync(join(out, 'results.json'), 'utf8')).seed).toBe(9);
  expect(readdirSync(out)).toEqual(['checkpoint.jsonl', 'results.json']);
});

const fixture = join(root, 'test/fixtures/sweep/version-1');
const stored = JSON.parse(readFileSync(join(fixture, 'results.json'), 'utf8'));

test('results of version 1 still make a table and a report', async () => {
  expect(resultsTable(stored, allBlocks)).toContain(stored.points[0].sinks.ser.zf.ser.toExponential(2));
  expect(await writeReport(scratchFolder(), stored, { registry: allBlocks })).toContain('report.html');
});

test('a checkpoint of version 1 still gives its results, and still resumes', async () => {
  const out = scratchFolder();
  cpSync(fixture, out, { recursive: true });
  const options = { out, resume: true, backend: stored.backend };
  expect((await run(stored.flowgraph, options)).points).toMatchObject(stored.points);
  const longer = { ...stored.flowgraph, stop: { errors: 60, frames: 200 } };
  const counts = ({ points }) =>
    points.map(({ frames, sinks: { ser } }) => [frames, ser.zf.symbolErrors, ser.zf.serInterval]);
  expect(counts(await run(longer, options))).toEqual(counts(await run(longer, { backend: stored.backend })));
});
