import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

async function jsonFrom(program, args, { env, input } = {}) {
  const running = promisify(execFile)(program, args, { env, maxBuffer: 2 ** 26 });
  running.child.stdin.end(input && JSON.stringify(input));
  // GNU Radio logs to standard output too.
  return JSON.parse((await running).stdout.trim().split('\n').at(-1));
}

export const askNode = (file, ...args) => jsonFrom(process.execPath, [beside(file), ...args.map(String)]);
export const timeRxsdr = (job) => askNode('once.js', JSON.stringify(job));

export function askPython(file, args, input) {
  // Where these are set, they hold OpenBLAS to slower kernels.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  return jsonFrom(process.env.PYTHON ?? '/usr/bin/python3', [beside(file), ...args.map(String)], { env, input });
}

export const askPeer = (workload, seconds = 0, input) => askPython('peers.py', [workload, seconds], input);

/** Runs for `seconds` after an untimed start, so that short rounds do not measure the JIT. */
export async function warmed(seconds, run) {
  await run(Math.min(seconds, 0.4));
  return run(seconds);
}

/** Takes turns, so that a change in the machine's load falls on all alike. Gives a list of results for each task. */
export async function alternate(rounds, ...tasks) {
  const results = tasks.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, task] of tasks.entries()) results[i].push(await task());
  }
  return results;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const rateOf = (runs) => median(runs.map((run) => run.symbolsPerSecond));
export const digits = (value, count = 3) => (value >= 10 ** count ? value.toFixed(0) : value.toPrecision(count));

/** Millions of symbols a second: the median, and half the range. */
export function rateText(runs) {
  const rates = runs.map((run) => run.symbolsPerSecond);
  const spread = (Math.max(...rates) - Math.min(...rates)) / 2 / rateOf(runs);
  return `${digits(rateOf(runs) / 1e6)} ±${(100 * spread).toFixed(0)}%`;
}

export function printTable(title, header, rows) {
  const widths = header.map((name, i) => Math.max(name.length, ...rows.map((row) => row[i].length)));
  const line = (cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  console.log(['', title, '', ...[header, widths.map((width) => '-'.repeat(width)), ...rows].map(line)].join('\n'));
}

/** The seconds of one call, from the fastest of many short batches. `batch` returns its own time for a call. */
export function fastest(seconds, batch) {
  let best = Infinity;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;) best = Math.min(best, batch());
  return best;
}

export function timeOf(call, count = 16) {
  const start = performance.now();
  for (let i = 0; i < count; i++) call();
  return (performance.now() - start) / 1000 / count;
}
