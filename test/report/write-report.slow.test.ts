import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseHTML } from 'linkedom';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { defineBlock } from '../../src/api.js';
import { allBlocks } from '../../src/catalogue-node.js';
import { parseFlowgraph } from '../../src/graph/parse.js';
import { reportFilePattern } from '../../src/report/files.js';
import { writeReport } from '../../src/report/write-report.js';
import { runFlowgraph } from '../../src/sweep/run.js';
import { rxsdr } from '../support/cli.js';
import { findProgram, lacksProgram, lacksPython, python, scratchFolder } from '../support/machine.js';

const counter = defineBlock({
  kind: 'sink',
  type: 'counter',
  summary: 'Counts frames.',
  needs: [],
  start: () => ({ frames: 0 }),
  add: (tally) => void tally.frames++,
  result: ({ frames }) => ({
    frames,
    note: '@SUM(A1), "x"',
    deep: { level: -1.5 },
    list: [1, 2],
    log: Array(500).fill(0),
  }),
});

const run = (changes = {}) =>
  runFlowgraph(
    {
      ...parseFlowgraph(`
name: <script>alert(1)</script>
blocks:
  tx: { type: symbols, users: 2, length: 16 }
  channel: { type: rayleigh, antennas: 8 }
  noise: { type: awgn, snrDb: 0 }
  <b>x: lmmse
  =1+1: zf
  ser: errors
  evm: evm
  ../dots: { type: constellation, points: 30 }
  psd: { type: spectrum, bins: 32 }
  count: counter
connect:
  - tx -> channel -> noise -> <b>x -> ser
  - noise -> =1+1 -> ser
  - <b>x -> evm
  - <b>x -> ../dots
  - noise -> psd
  - noise -> count
sweep: { noise.snrDb: [-2, 4, 40] }
stop: { frames: 20 }`),
      ...changes,
    },
    { blocks: [counter], workers: 1 },
  );

async function report(results) {
  const folder = scratchFolder();
  const names = await writeReport(folder, results, { registry: allBlocks, command: 'rxsdr run "<i>.yaml"' });
  const text = (name) => readFileSync(join(folder, name), 'utf8');
  const markupOf = (name) => parseHTML(text(name)).document;
  const count = (name, label) => markupOf(name).querySelectorAll(`[aria-label="${label}"] path`).length;
  const legendOf = (name) =>
    [...markupOf(name).querySelectorAll('[aria-label=legend] text')].map((node) => node.textContent);
  return { folder, names, text, count, legendOf, page: markupOf('report.html') };
}

const results = await run();
const notRun = ({ params }) => ({ params, frames: 0, stoppedBy: null, sinks: {}, warnings: [] });

test('the folder holds what the page links to, under names that the pattern knows', async () => {
  const { folder, names, page } = await report(results);
  expect(readdirSync(folder).toSorted()).toEqual(names.toSorted());
  expect(names.filter((name) => !reportFilePattern.test(name))).toEqual([]);
  const linked = new Set([...page.querySelectorAll('a')].map((link) => link.getAttribute('href')));
  expect([...linked, 'report.html'].toSorted()).toEqual(names.toSorted());
  expect(names).toEqual(
    expect.arrayContaining(['graph.svg', 'plot-ser-per-user-ser-1.svg', 'plot-evm-evmdb.svg', 'plot-psd-1.svg']),
  );
  expect(page.body.textContent).toMatch(/psd: the frames are shorter .* \(60 frames\)/);
});

test('zero errors is an upper bound, and theory stands beside the curve', async () => {
  const { count, legendOf, page } = await report(results);
  expect(count('plot-ser-ser.svg', 'values')).toBe(4);
  expect(count('plot-ser-ser.svg', 'interval ends')).toBe(8);
  expect(count('plot-ser-ser.svg', 'upper bounds')).toBe(2);
  expect(legendOf('plot-ser-ser.svg')).toEqual(['<b>x', '=1+1', 'theory', 'upper bound', 'no errors']);
  const bound = Number(results.points[2].sinks.ser['=1+1'].serInterval[1].toPrecision(4));
  expect(page.body.textContent).toContain(`=1+1< ${bound}`);
});

/** The results, with fields of the series `=1+1` replaced at the middle point. */
function alteredAtMiddle(fields, warnings = []) {
  const points = structuredClone(results.points);
  Object.assign(points[1].sinks.ser['=1+1'], fields);
  points[1].warnings = warnings;
  return { ...results, points };
}

test('a bound above what its curve has measured becomes a mark below the axis', async () => {
  const { count, legendOf } = await report(alteredAtMiddle({ ser: 1e-3, serInterval: [5e-4, 2e-3] }));
  expect([count('plot-ser-ser.svg', 'upper bounds'), count('plot-ser-ser.svg', 'no errors')]).toEqual([1, 2]);
  expect(legendOf('plot-ser-ser.svg')).toContain('no errors');
});

test('a diverged MSE leaves the chart instead of flattening it, but a large one without a warning stays', async () => {
  const warning = { block: '=1+1', message: 'diverged; try `nope-cg`', frames: 1 };
  const diverged = await report(alteredAtMiddle({ mse: 1e10 }, [warning]));
  const sound = await report(alteredAtMiddle({ mse: 1e10 }));
  const marks = ({ count }) => ['values', 'off the scale'].map((label) => count('plot-ser-mse.svg', label));
  expect(marks(diverged)).toEqual([5, 1]);
  expect(marks(sound)).toEqual([6, 0]);
  expect(diverged.text('report.html')).toContain('diverged; try <code>nope-cg</code>');
});

test('theory that holds at one point of a curve is not announced in the legend', async () => {
  const { legendOf } = await report(await run({ sweep: { 'channel.correlation': [0, 0.5, 0.9] } }));
  expect(legendOf('plot-ser-ser.svg')).toEqual(['<b>x', '=1+1']);
});

test.skipIf(lacksPython('csv'))('the CSV files hold the exact numbers, and no formula', async () => {
  const { folder } = await report(results);
  const script = 'import csv, json, sys; print(json.dumps(list(csv.DictReader(open(sys.argv[1], newline="")))))';
  const rowsOf = (name) => JSON.parse(execFileSync(python, ['-c', script, join(folder, name)], { encoding: 'utf8' }));
  const { sinks } = results.points[0];
  const { ser, serInterval, perUser } = sinks.ser['=1+1'];
  const rows = rowsOf('results.csv');
  expect(rows[1]).toMatchObject({ 'noise.snrDb': '-2', series: "'=1+1", ser: `${ser}`, serHigh: `${serInterval[1]}` });
  expect(rows.at(-1)).toMatchObject({
    'result.frames': '20',
    note: `'@SUM(A1), "x"`,
    'deep.level': '-1.5',
    list: '[1,2]',
    log: '500 values, in results.json',
  });
  expect(rowsOf('per-user-ser.csv')[3]).toMatchObject({ series: "'=1+1", user: '1', ser: `${perUser.ser[1]}` });
  const log = rowsOf('constellation-dots.csv');
  expect(log).toHaveLength(90);
  expect(log.slice(0, 30).map(({ im }) => Number(im))).toEqual(sinks['../dots']['<b>x'].im);
});

test('a point that was not run has no value anywhere', async () => {
  const points = [results.points[0], notRun(results.points[1]), { ...results.points[2], stoppedBy: null }];
  const { count, page, text } = await report({ ...results, complete: false, points });
  expect(count('plot-ser-ser.svg', 'values')).toBe(2);
  expect(text('results.csv')).toMatch(/^4,ser,<b>x,0,+$/m);
  expect(page.body.textContent).toContain('1 finished, 1 unfinished, 1 not run');
});

test('a run that ended before its first frame still has a report', async () => {
  const { names, page } = await report({ ...results, complete: false, points: results.points.map(notRun) });
  expect(names.filter((name) => name.startsWith('plot-'))).toEqual([]);
  expect(page.body.textContent).toContain('3 not run');
});

test.each([
  [{}, 'plot-ser-ser.svg', ['<b>x', '=1+1'], '>=1+1<'],
  [{ 'tx.modulation': ['bpsk', '16qam'] }, 'plot-ser-ser.svg', ['<b>x', '=1+1'], '>tx.modulation<'],
  [
    { 'tx.modulation': ['qpsk', '16qam'], 'noise.snrDb': [0, 3] },
    'plot-ser-ser.svg',
    ['<b>x, modulation = qpsk', '=1+1, modulation = qpsk', '<b>x, modulation = 16qam', '=1+1, modulation = 16qam'],
    '>SNR (dB)<',
  ],
  [
    { 'noise.snrDb': [-3, -2, -1, 0], 'channel.antennas': [2, 3, 4, 5, 6] },
    'plot-ser-ser-5.svg',
    ['<b>x', '=1+1'],
    '>antennas = 6<',
  ],
])('the sweep %j is cut into curves', async (sweep, file, legend, label) => {
  const { legendOf, text } = await report(await run({ sweep }));
  expect(legendOf(file)).toEqual([...legend, 'theory']);
  expect(text(file)).toContain(label);
});

test('the example of MSE against iterations has state evolution beside it', async () => {
  const folder = scratchFolder();
  const { status } = await rxsdr(['run', 'mse-vs-iterations', '--set', 'stop.frames=20', '--out', folder]);
  expect(status).toBe(0);
  const { document } = parseHTML(readFileSync(join(folder, 'report.html'), 'utf8'));
  const [head, ...rows] = [...document.querySelector('table').querySelectorAll('tr')].map((row) =>
    [...row.children].map((cell) => cell.textContent),
  );
  const column = (name) => rows.filter((row) => row[1] === 'nope').map((row) => Number(row[head.indexOf(name)]));
  // N0 + β, then N0 + β·0.85/1.85.
  expect(column('MSE in theory').slice(0, 2)).toEqual([0.85, 0.4446]);
  expect(column('MSE')[1]).toBeCloseTo(0.4446, 1);
  expect(readFileSync(join(folder, 'plot-error-mse.svg'), 'utf8')).toContain('>theory<');
});

test.skipIf(lacksProgram('chromium'))('in a browser, names stay text and the page loads nothing', async () => {
  const { folder, names } = await report(results);
  const browser = await chromium.launch({ executablePath: findProgram('chromium') });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  const url = pathToFileURL(join(folder, 'report.html')).href;
  await page.goto(url);
  expect(requests).toEqual([url]);
  expect(await page.locator('b, i, script').count()).toBe(0);
  expect(await page.locator('h1').textContent()).toBe('<script>alert(1)</script>');
  expect(await page.locator('pre').last().textContent()).toBe('rxsdr run "<i>.yaml"');
  const files = names.filter((name) => name.endsWith('.svg')).map((name) => readFileSync(join(folder, name), 'utf8'));
  const faults = await page.evaluate(
    (texts) =>
      texts.filter((svg) =>
        new DOMParser().parseFromString(svg, 'image/svg+xml').querySelector('parsererror, b, script'),
      ),
    files,
  );
  expect(faults).toEqual([]);
});
