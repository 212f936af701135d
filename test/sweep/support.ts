import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { loadFlowgraph, runFlowgraph } from 'rxsdr/node';
import { root, startRxsdr } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

/** Its first point ends by errors and its last by frames, in the middle of a shard. */
export const link = {
  seed: 5,
  blocks: {
    tx: { type: 'symbols', users: 3, length: 2 },
    channel: { type: 'rayleigh', antennas: 6 },
    noise: { type: 'awgn', snrDb: 10 },
    zf: { type: 'zf' },
    lmmse: { type: 'lmmse' },
    ser: { type: 'errors' },
    log: { type: 'constellation', points: 100 },
  },
  connect: ['tx -> channel -> noise -> zf -> ser', 'noise -> lmmse -> ser', 'zf -> log'],
  sweep: { 'noise.snrDb': [0, 8, 16] },
  stop: { errors: 100, frames: 1501 },
};

/** The link with one more block after the noise. */
export const through = (block, changes = {}) => ({
  ...link,
  blocks: { ...link.blocks, extra: block },
  connect: link.connect.map((chain) => chain.replace('noise ->', 'noise -> extra ->')),
  ...changes,
});

export const trapped = through({ type: 'trap' }, { plugins: ['./trap.js'] });

export const until = (holds) => vi.waitUntil(holds, { timeout: 120_000, interval: 20 });

/** A folder with link.json and the trap plugin, in which commands run. */
export function project(flowgraph = trapped) {
  const folder = scratchFolder();
  const path = (name) => join(folder, name);
  copyFileSync(join(root, 'test/fixtures/sweep/trap.js'), path('trap.js'));
  writeFileSync(path('link.json'), JSON.stringify(flowgraph, null, 2));
  const start = (args, env = {}) => {
    const started = startRxsdr(args, { cwd: folder, env: { ...process.env, ...env } });
    onTestFinished(async () => {
      started.child.kill('SIGKILL');
      await started.done;
    });
    return started;
  };
  const pointsHere = async (options = {}) =>
    JSON.stringify((await runFlowgraph(await loadFlowgraph(path('link.json')), { workers: 1, ...options })).points);
  return {
    path,
    start,
    run: (flags = [], env = {}) => start(['run', 'link.json', ...flags], env),
    has: (name) => existsSync(path(name)),
    json: (name) => JSON.parse(readFileSync(path(name), 'utf8')),
    /** The points of an undisturbed run in one thread, as text. */
    expected: () => pointsHere(),
    resumed: () => pointsHere({ out: path('out'), resume: true }),
  };
}

export function pointsOf({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(`the run ended with status ${status}: ${stderr}`);
  return JSON.stringify(JSON.parse(stdout).points);
}
