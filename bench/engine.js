import { spawnSync } from 'node:child_process';
import { timeLdpc } from './ldpc.js';
import { alternate, beside, digits, median, printTable, rateOf, timeRxsdr } from './measure.js';
import { mimo, workloads } from './workloads.js';

export async function backends({ seconds }) {
  const rows = [];
  for (const [name, { flowgraph }] of Object.entries(workloads)) {
    const simd = (await timeRxsdr({ flowgraph, seconds })).symbolsPerSecond;
    const ts = (await timeRxsdr({ flowgraph, seconds, backend: 'ts' })).symbolsPerSecond;
    rows.push([name, digits(simd / 1e6), digits(ts / 1e6), `${(simd / ts).toFixed(1)}×`]);
  }
  printTable('Million symbols a second on each back end', ['workload', 'simd', 'ts', 'ratio'], rows);
}

export async function sizes({ seconds }) {
  const equalizers = ['nope', 'nope-cg', 'lmmse'];
  const rows = [];
  for (let antennas = 32; antennas <= 1024; antennas *= 2) {
    const users = antennas / 4;
    const row = [`${antennas}×${users}`];
    for (const type of equalizers) {
      const { symbolsPerSecond } = await timeRxsdr({ flowgraph: mimo(type, antennas, { users }, 10), seconds });
      row.push(digits((1e6 * users) / symbolsPerSecond));
    }
    rows.push(row);
  }
  printTable('Microseconds a frame, from source to error count', ['size', ...equalizers], rows);
}

function secondsToRun(...args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args);
  if (status !== 0) throw new Error(String(stderr));
  return (performance.now() - start) / 1000;
}

export async function engine({ seconds, rounds }) {
  const job = { flowgraph: workloads.nope.flowgraph, seconds: 2 * seconds };
  const [one, two, pairs] = await alternate(
    rounds,
    () => timeRxsdr(job),
    () => timeRxsdr({ ...job, workers: 2 }),
    () => Promise.all([timeRxsdr(job), timeRxsdr(job)]),
  );
  const { outsideBlocks, outsideKernels } = await timeRxsdr({ ...job, profile: true });
  const coded = [await timeLdpc('link', seconds), await timeLdpc('link', 10 * seconds)];
  const [bare, checked] = await alternate(
    3 * rounds,
    () => secondsToRun('--eval', ''),
    () => secondsToRun(beside('../dist/cli.js'), 'check', 'nope-vs-lmmse'),
  );
  printTable(
    'The engine, on the nope workload',
    ['measure', 'value'],
    [
      ['two workers against one', `${(rateOf(two) / rateOf(one)).toFixed(2)}×`],
      ['two separate processes against one', `${((2 * rateOf(pairs.flat())) / rateOf(one)).toFixed(2)}×`],
      ['framework: all but the blocks’ own work', `${(100 * outsideBlocks).toFixed(1)}%`],
      ['all but WebAssembly', `${(100 * outsideKernels).toFixed(1)}%`],
      ['peak memory of one worker', `${Math.max(...one.map((run) => run.megabytes)).toFixed(0)} MB`],
      ['the same on `ldpc`, and ten times as long', coded.map((run) => `${run.megabytes.toFixed(0)} MB`).join(', ')],
      ['`rxsdr check` beyond a bare `node`', `${(median(checked) - median(bare)).toFixed(2)} s`],
    ],
  );
}
