import fs, { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { openArrayFile, openRecording, runFlowgraph, writeArrayFile } from 'rxsdr/node';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FolderLock } from '../../src/sweep/folder/lock.js';
import { scratchFolder } from '../support/machine.js';
import { link, project, until } from './support.js';

const short = { ...link, stop: { frames: 8 } };
const age = (file, seconds) => utimesSync(file, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);

test('a lock from another machine holds while it is fresh', async () => {
  const out = scratchFolder();
  writeFileSync(join(out, '.lock'), 'node-7 4242\n');
  await expect(runFlowgraph(short, { out, force: true })).rejects.toThrow('another run (process 4242 on node-7)');
  expect(readdirSync(out)).toEqual(['.lock']);
  age(join(out, '.lock'), 200);
  await runFlowgraph(short, { out, workers: 1 });
  expect(readdirSync(out)).toEqual(['checkpoint.jsonl', 'results.json']);
});

test('a lock is kept fresh, and a run that has lost it neither writes nor frees it', () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const folder = scratchFolder();
  const [lock, file] = [new FolderLock(folder), join(folder, '.lock')];
  expect(() => new FolderLock(folder)).toThrow('another run');
  age(file, 1000);
  vi.advanceTimersByTime(2000);
  expect(Date.now() - statSync(file).mtimeMs).toBeLessThan(500_000);

  writeFileSync(file, 'node-7 4242\n');
  vi.advanceTimersByTime(2000);
  expect(() => lock.confirm()).toThrow('taken over');
  lock.release();
  expect(readFileSync(file, 'utf8')).toBe('node-7 4242\n');
});

/** Makes the renames that `fails` picks fail as under a virus scanner, and spares the test the pauses. */
function failRenames(fails) {
  const rename = fs.renameSync;
  const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (fails(to)) throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
    rename(from, to);
  });
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  syncBuiltinESMExports();
  onTestFinished(() => (spy.mockRestore(), syncBuiltinESMExports()));
}

const arrays = { x: { shape: [2], re: Float32Array.of(1, 2) } };

test('renames that fail for a moment cost nothing', async () => {
  let calls = 0;
  failRenames(() => calls++ % 3 < 2);
  const out = scratchFolder();
  await runFlowgraph(short, { out, workers: 1 });
  writeArrayFile(join(out, 'x.npz'), arrays);
  expect(readdirSync(out)).toEqual(['checkpoint.jsonl', 'results.json', 'x.npz']);
});

test('a checkpoint that cannot be renamed is skipped, and any other finished file is kept', async () => {
  failRenames((target) => !target.endsWith('results.json'));
  const [out, onNotice] = [scratchFolder(), vi.fn()];
  expect((await runFlowgraph(short, { out, workers: 1, onNotice })).complete).toBe(true);
  expect(onNotice).toHaveBeenCalledWith(expect.stringContaining('cannot replace'));
  expect(existsSync(join(out, 'results.json'))).toBe(true);

  expect(() => writeArrayFile(join(out, 'x.npz'), arrays)).toThrow(/the finished file is .*\.part$/);
  const kept = readdirSync(out).find((name) => name.endsWith('.part'));
  expect(readFileSync(join(out, kept)).includes('x.npy')).toBe(true);
});

test('a hang-up leaves whole files', async () => {
  const here = project({
    blocks: {
      tx: { type: 'symbols', length: 16 },
      saved: { type: 'save', path: 'frames.npz' },
      kept: { type: 'record', path: 'samples.sigmf' },
    },
    connect: ['tx -> saved', 'tx -> kept'],
    stop: { seconds: 100 },
  });
  const { child, done } = here.run();
  await until(() => here.has('samples.sigmf') && statSync(here.path('samples.sigmf')).size > 10_000);
  child.stdout.destroy();
  child.stderr.destroy();
  child.kill('SIGHUP');
  expect((await done).status).toBe(130);
  await expect(openArrayFile(here.path('frames.npz'))).resolves.toBeDefined();
  await expect(openRecording(here.path('samples.sigmf'))).resolves.toBeDefined();
});
