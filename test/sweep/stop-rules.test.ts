import { defineBlock, param } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { link, through } from './support.js';

const run = async (flowgraph, options = {}) => (await runFlowgraph(flowgraph, { workers: 1, ...options })).points;
const passing = (definition) =>
  defineBlock({ type: 'extra', summary: 'A test.', needs: [], gives: [], process: () => ({}), ...definition });

test.each([1, 7, 8, 9, 333])('stop.frames = %i is met exactly', async (frames) => {
  for (const point of await run({ ...link, stop: { frames } })) {
    expect(point).toMatchObject({ frames, stoppedBy: 'frames', sinks: { ser: { zf: { symbols: 6 * frames } } } });
  }
});

test('stop.errors waits for every series, and overshoots by a sixteenth at most', async () => {
  const points = await run(link);
  expect(points.map((point) => point.stoppedBy)).toEqual(['errors', 'errors', 'frames']);
  const fewest = ({ sinks }) => Math.min(sinks.ser.zf.symbolErrors, sinks.ser.lmmse.symbolErrors);
  expect(fewest(points[1])).toBeGreaterThanOrEqual(100);
  const sooner = await run({ ...link, stop: { frames: Math.floor((points[1].frames * 16) / 17) - 8 } });
  expect(fewest(sooner[1])).toBeLessThan(100);
});

test('a point gives the same alone as among others, whatever their sizes', async () => {
  const stop = { errors: 50, frames: 300 };
  const grid = await run({
    ...link,
    stop,
    sweep: { 'noise.snrDb': { from: 0, to: 19, step: 1 }, 'channel.antennas': [200, 6] },
  });
  const [alone] = await run({ ...link, stop, sweep: { 'noise.snrDb': [18], 'channel.antennas': [6] } });
  expect(grid[37]).toEqual(alone);
});

test('a stateful graph stops where a stateless one does, and sees its frames in order', async () => {
  const process = ({ index }, { state }) => (expect(index).toBe(state.next++), {});
  const blocks = [passing({ stateful: true, setup: () => ({ next: 0 }), process })];
  const counts = (points) => points.map(({ frames, stoppedBy, sinks }) => [frames, stoppedBy, sinks.ser.zf.bitErrors]);
  expect(counts(await run(through({ type: 'extra' }), { blocks, workers: 2 }))).toEqual(counts(await run(link)));
});

test('each point ends with its own finite source', async () => {
  const few = defineBlock({
    kind: 'source',
    type: 'few',
    summary: 'A test.',
    params: { frames: param.integer({ default: 1, description: 'How many.' }) },
    gives: ['noisePower'],
    count: ({ frames }) => frames,
    generate: () => ({ noisePower: 1 }),
  });
  const count = defineBlock({
    kind: 'sink',
    type: 'count',
    summary: 'A test.',
    needs: [],
    start: () => ({ seen: 0 }),
    add: (tally) => void tally.seen++,
    merge: (a, b) => ({ seen: a.seen + b.seen }),
    result: (tally) => tally,
  });
  const flowgraph = {
    blocks: { few: 'few', count: 'count' },
    connect: ['few -> count'],
    sweep: { 'few.frames': [0, 16, 45, 900] },
  };
  const points = await run({ ...flowgraph, stop: { frames: 100 } }, { blocks: [few, count] });
  expect(points.map(({ frames, stoppedBy, sinks }) => [frames, sinks.count.few.seen, stoppedBy])).toEqual([
    [0, 0, 'end'],
    [16, 16, 'end'],
    [45, 45, 'end'],
    [100, 100, 'frames'],
  ]);
});

test.each([false, true])('stop.seconds gives every point its time (stateful: %s)', async (stateful) => {
  const flowgraph = through({ type: 'extra' }, { stop: { seconds: 0.05 } });
  const { points, seconds } = await runFlowgraph(flowgraph, { blocks: [passing({ stateful })] });
  expect(points.map(({ stoppedBy, frames }) => [stoppedBy, frames > 0])).toEqual(Array(3).fill(['seconds', true]));
  expect(seconds).toBeGreaterThanOrEqual(0.14);
});

test('a warning is heard once, and counted for each point', async () => {
  const heard = [];
  const blocks = [passing({ process: ({ index }, { warn }) => (index % 10 || warn('a tenth'), {}) })];
  const points = await run(through({ type: 'extra' }, { stop: { frames: 95 } }), {
    blocks,
    onWarning: (...said) => heard.push(said),
  });
  expect(heard).toEqual([['extra', 'a tenth']]);
  for (const { warnings } of points) expect(warnings).toEqual([{ block: 'extra', message: 'a tenth', frames: 10 }]);
});

test('a fault names its block and its point', async () => {
  const process = ({ index, noisePower }) => {
    if (index === 30 && noisePower < 0.1) throw new Error('too quiet');
    return {};
  };
  const failing = run(through({ type: 'extra' }), { blocks: [passing({ needs: ['noisePower'], process })] });
  await expect(failing).rejects.toThrow('block `extra` failed: too quiet (at noise.snrDb = 16)');
});

test('a point that was not run has no rate', async () => {
  const { complete, points } = await runFlowgraph(link, { signal: AbortSignal.abort() });
  expect(complete).toBe(false);
  expect(points[0]).toEqual({ params: { 'noise.snrDb': 0 }, frames: 0, stoppedBy: null, sinks: {}, warnings: [] });
});
