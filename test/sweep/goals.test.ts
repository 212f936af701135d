import { runFlowgraph } from 'rxsdr/node';
import { describe, expect, test } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { compactTable } from '../../src/report/compact-table.js';
import { scratchFolder } from '../support/machine.js';
import { link, through } from './support.js';

const stop = { width: 0.6, below: 0.02, frames: 3000 };
const sweep = { 'noise.snrDb': [0, 6, 12, 18, 24], 'channel.antennas': [4, 8] };
const widthOf = ({ ser, serInterval: [low, high] }) => (high - low) / ser;

describe.each([
  ['independent frames', { ...link, sweep, stop }],
  ['a stateful graph', through({ type: 'phase-noise', stepDeg: 0.001, continuous: true }, { sweep, stop })],
])('with %s', (_, flowgraph) => {
  const fresh = runFlowgraph(flowgraph, { workers: 1 });

  test('a point stops at its width, and a curve after it has fallen below', async () => {
    const { points, complete } = await fresh;
    expect(complete).toBe(true);
    for (const antennas of [4, 8]) {
      const curve = points.filter(({ params }) => params['channel.antennas'] === antennas);
      const last = curve.findIndex(({ sinks }) => Object.values(sinks.ser).every(({ ser }) => ser < 0.02));
      expect(curve.map(({ stoppedBy }) => stoppedBy === 'skipped')).toEqual(curve.map((_, i) => i > last));
      expect(curve.at(-1)).toMatchObject({ frames: 0, sinks: {} });
      expect(curve[1].stoppedBy).toBe('width');
      const widest = Math.max(...Object.values(curve[1].sinks.ser).map(widthOf));
      expect(widest > 0.45 && widest <= 0.6).toBe(true);
    }
  });

  test('the points are the same on two workers, and after resuming a laxer run', async () => {
    const { points } = await fresh;
    expect((await runFlowgraph(flowgraph, { workers: 2 })).points).toEqual(points);
    const out = scratchFolder();
    await runFlowgraph({ ...flowgraph, stop: { width: 1.5, below: 0.1, frames: 50 } }, { out, workers: 1 });
    expect((await runFlowgraph(flowgraph, { out, resume: true, workers: 1 })).points).toEqual(points);
    expect((await runFlowgraph(flowgraph, { out, resume: true, workers: 1 })).points).toEqual(points);
    const laxer = { ...flowgraph, stop: { ...stop, width: 2 } };
    await expect(runFlowgraph(laxer, { out, resume: true })).rejects.toThrow('`stop.width` was 0.6');
  });
});

test('the compact table has a row for each point, a column for each series, and a chart', async () => {
  const results = await runFlowgraph({ ...link, sweep: { 'noise.snrDb': [0, 8, 16, 24] }, stop }, { workers: 1 });
  const lines = compactTable(results, allBlocks).split('\n');
  const { zf, lmmse } = results.points[0].sinks.ser;
  expect(lines[1].trim().split(/ +/)).toEqual(['noise.snrDb', 'zf', 'lmmse', 'frames', 'stopped', 'by']);
  expect(lines[2].trim().split(/ +/).slice(0, 3)).toEqual(['0', zf.ser.toExponential(2), lmmse.ser.toExponential(2)]);
  expect(lines[5]).toMatch(/24 +- +- +0 +skipped/);
  expect(lines.join('\n')).toMatch(/1e-1 ┤[^]*SNR \(dB\)[^]*a zf {3}b lmmse/);
});
