// What the monitor costs at 128×96: `node bench/monitor.js [--json] [--seconds N]`. Needs Chromium; CHROMIUM names its path.
import { once } from 'node:events';
import { connect } from 'node:net';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { chromium } from 'playwright-core';
import { loadFlowgraph, monitor } from '../dist/node.js';

const { values: flags } = parseArgs({
  options: { json: { type: 'boolean' }, seconds: { type: 'string', default: '0.5' } },
});
const [rounds, changes, stalledClients] = [40, 20, 8];
const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');
function megabytes() {
  collectGarbage();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

const served = await monitor(await loadFlowgraph('nope-vs-lmmse'), { port: 0, onWarning() {} });
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });

/** Frames a second by the clock, and for each second of the server's own processor time, which other load disturbs less. */
async function throughput() {
  const [frames, start, usage] = [served.state().frames, performance.now(), process.cpuUsage()];
  await sleep(1000 * Number(flags.seconds));
  const made = served.state().frames - frames;
  const { user, system } = process.cpuUsage(usage);
  return { clock: (1000 * made) / (performance.now() - start), processor: (1e6 * made) / (user + system) };
}

async function openPage() {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(served.url);
  await page.locator('[data-ser]').first().waitFor();
  await sleep(2000);
  return page;
}

/** Runs in the page: from moving the slider until the new error rate has been painted. */
async function timeChange(snrDb) {
  const slider = document.querySelector('[type=range][aria-label="noise.snrDb"]');
  const ser = () => Number(document.querySelector('[aria-label="Equalizer nope"] [data-ser]')?.dataset.ser);
  const start = performance.now();
  slider.value = snrDb;
  slider.dispatchEvent(new Event('input', { bubbles: true }));
  while (!(snrDb > 8 ? ser() < 0.1 : ser() > 0.1)) await new Promise(requestAnimationFrame);
  await new Promise((painted) => setTimeout(painted));
  return performance.now() - start;
}

/** Runs in the page, which drops its connection and draws nothing while its tab is hidden. */
function setHidden(hidden) {
  Object.defineProperty(document, 'hidden', { value: hidden, configurable: true });
  document.dispatchEvent(new Event('visibilitychange'));
}

async function measurePage() {
  const page = await openPage();
  const throughputWhile = async (hidden) => {
    await page.evaluate(setHidden, hidden);
    await sleep(200);
    return throughput();
  };
  // Many short turns, since a shared machine's speed drifts by more than the page costs.
  const pairs = [];
  while (pairs.length < rounds)
    pairs.push({ alone: await throughputWhile(true), watched: await throughputWhile(false) });
  const delays = [];
  for (let i = 0; i < changes; i++) {
    delays.push(await page.evaluate(timeChange, i % 2 ? 14 : 0));
    await sleep(300 + 13 * i);
  }
  await page.close();
  const costBy = (measure) => 100 * (1 - median(pairs.map(({ alone, watched }) => watched[measure] / alone[measure])));
  return {
    framesPerSecond: median(pairs.map(({ alone }) => alone.clock)),
    changeMs: { median: median(delays), worst: Math.max(...delays) },
    pageCostPercent: { clock: costBy('clock'), processor: costBy('processor') },
  };
}

/** Clients that ask for events and never read them. The first seconds only fill the system's socket buffers. */
async function measureStall() {
  const steadyRate = async () => {
    const rates = [];
    while (rates.length < rounds / 2) rates.push((await throughput()).processor);
    return median(rates);
  };

  const { hostname, port, host } = new URL(served.url);
  const sockets = Array.from({ length: stalledClients }, () => connect(Number(port), hostname).pause());
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  for (const socket of sockets) socket.write(`GET /api/events?probe=noise HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  await sleep(9000);
  const before = megabytes();
  const stalled = await steadyRate();
  const growthMegabytes = megabytes() - before;
  for (const socket of sockets) socket.destroy();
  const alone = await steadyRate();
  return { costPercent: 100 * (1 - stalled / alone), growthMegabytes };
}

try {
  await sleep(1000);
  const result = {
    machine: `${cpus().length} × ${cpus()[0].model}`,
    ...(await measurePage()),
    stall: await measureStall(),
  };
  const { machine, framesPerSecond, changeMs, pageCostPercent, stall } = result;
  const table = `${machine}; ${framesPerSecond.toFixed(0)} frames a second with no page
a change reaches the page   ${changeMs.median.toFixed(0)} ms (median of ${changes}), ${changeMs.worst.toFixed(0)} ms at worst
an open page costs          ${pageCostPercent.clock.toFixed(1)}% by the clock, ${pageCostPercent.processor.toFixed(1)}% by the server's processor time
${stalledClients} stalled clients cost      ${stall.costPercent.toFixed(1)}%, and memory grows by ${stall.growthMegabytes.toFixed(2)} MB in ${(rounds / 2) * flags.seconds} s`;
  console.log(flags.json ? JSON.stringify(result, null, 2) : table);
} finally {
  await browser.close();
  await served.close();
}
