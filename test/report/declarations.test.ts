// Blocks that rxsdr has never heard of get the table, the report, the theory and the search from their declarations.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom, take } from 'rxjs';
import { expect, test } from 'vitest';
import { direct, lmmse, symbols } from '../../blocks/portable.generated.js';
import { defineBlock, fromDb, param } from '../../src/api.js';
import { allBlocks } from '../../src/catalogue-node.js';
import { parseFlowgraph } from '../../src/graph/parse.js';
import { resultsTable } from '../../src/report/table.js';
import { theoryFor } from '../../src/report/theory-curve.js';
import { writeReport } from '../../src/report/write-report.js';
import { runFlowgraph } from '../../src/sweep/run.js';
import { prepareStudy } from '../../src/tolerance/prepare.js';
import { tolerancesJson } from '../../src/tolerance/metric.js';
import { runStudy } from '../../src/tolerance/run.js';
import { toleranceTable } from '../../src/tolerance/summary.js';
import { scratchFolder } from '../support/machine.js';

const hiss = defineBlock({
  type: 'hiss',
  summary: 'Noise.',
  params: { levelDb: param.number({ unit: 'dB', label: 'Hiss', description: 'N0.' }) },
  needs: ['signal'],
  gives: ['signal', 'noisePower', 'hissed'],
  theory: ({ noisePower }, { levelDb }) => ({ noisePower: noisePower + fromDb(levelDb) }),
  process: ({ signal }, { params, kernels, random }) => {
    const noisePower = fromDb(params.levelDb);
    return { signal: kernels.addNoise(signal, noisePower, random), noisePower, hissed: true };
  },
});

const frameErrors = defineBlock({
  kind: 'sink',
  type: 'frame-errors',
  summary: 'Counts frames with an error.',
  needs: ['symbols', 'estimate', 'hissed'],
  shows: {
    title: 'Lost frames',
    metrics: { fer: { label: 'Frame error rate', rate: { errors: 'lostFrames', trials: 'all' } } },
  },
  start: () => ({ lostFrames: 0, all: 0 }),
  add(tally, frame, { kernels }) {
    tally.all++;
    if (kernels.countErrors(frame.estimate, frame.symbols).symbolErrors[0] > 0) tally.lostFrames++;
  },
  merge: (a, b) => ({ lostFrames: a.lostFrames + b.lostFrames, all: a.all + b.all }),
  result({ lostFrames, all }) {
    const reach = 2 * Math.sqrt(lostFrames) + 2;
    const ferInterval = all ? [Math.max(0, lostFrames - reach) / all, (lostFrames + reach) / all] : null;
    return { lostFrames, all, fer: all ? lostFrames / all : null, ferInterval };
  },
});

const registry = allBlocks.with([hiss, frameErrors]);
const flowgraph = parseFlowgraph(`
blocks: { tx: { type: symbols, modulation: bpsk }, hiss: { type: hiss, levelDb: 0 }, eq: direct, lost: frame-errors }
connect: [tx -> hiss -> eq -> lost]
stop: { frames: 2000 }`);
const results = await runFlowgraph(
  { ...flowgraph, sweep: { 'hiss.levelDb': [-30, 0, 3] } },
  { blocks: [hiss, frameErrors], workers: 1 },
);

async function pageWith(blocks) {
  const folder = scratchFolder();
  await writeReport(folder, results, { registry: blocks });
  return readFileSync(join(folder, 'report.html'), 'utf8');
}

/** BPSK at 0 dB: Q(√2). */
const rateAtZeroDb = 0.0786496;

test('a block states its part in the theory', () => {
  expect(theoryFor(flowgraph, {}, 'eq', registry).ser).toBeCloseTo(rateAtZeroDb, 6);
  expect(theoryFor(flowgraph, {}, 'eq', allBlocks)).toBeUndefined();
});

test('a declared rate leads the table and the report, and a label names the axis', async () => {
  expect(resultsTable(results, registry)).toMatch(/lost +FER +95% interval +errors .*\n +-30 +eq +<1.00e-3 /);
  const page = await pageWith(registry);
  for (const text of ['Lost frames', 'Frame error rate', 'lost frames', 'Hiss (dB)']) expect(page).toContain(text);
});

test('results whose plugin is absent still get a table and a report', async () => {
  expect(resultsTable(results, allBlocks)).toMatch(/lostFrames +all +fer/);
  expect(await pageWith(allBlocks)).toContain('plot-lost-fer.svg');
});

test('a search takes a declared rate, and writes it under its own name', async () => {
  const study = await prepareStudy(flowgraph, registry, ['hiss.levelDb=-6..6']);
  const tolerances = await runStudy(study, rateAtZeroDb, { workers: 1 });
  expect(toleranceTable(tolerances)).toContain('FER there');
  const [{ limits, measurements }] = JSON.parse(tolerancesJson(tolerances)).searches[0].series;
  expect(Math.abs(limits[0].estimate)).toBeLessThan(1);
  expect(Object.keys(measurements[0])).toEqual(['level', 'frames', 'lostFrames', 'fer', 'ferInterval', 'verdict']);
});

test("a pipe names the block that gives a missing field, a plugin's too", async () => {
  const through = (...blocks) => lastValueFrom(symbols().pipe(take(1), ...blocks));
  await expect(through(lmmse())).rejects.toThrow('put a channel block, such as `rayleigh` before it');
  await expect(through(direct(), frameErrors())).rejects.toThrow('put `hiss` before it');
});

test.each([
  [{ plot: 'pie' }, 'constellation or spectrum'],
  [{ metrics: { fer: {} } }, 'shows.metrics.fer.label'],
  [{ metrics: { fer: { label: 'FER', rate: true } } }, 'must name two counts'],
])('%j is refused', (shows, reason) => {
  expect(() => defineBlock({ ...frameErrors.definition, shows })).toThrow(reason);
});
