// The exported page in headless Chromium: its size, the time to its first constellation, and a sweep beside `rxsdr run`.
// node bench/playground.js [CHROMIUM]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const cli = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const rxsdr = (...args) => execFileSync(process.execPath, [cli, ...args], { stdio: ['ignore', 'pipe', 'ignore'] });
const folder = mkdtempSync(join(tmpdir(), 'rxsdr-'));
const file = join(folder, 'playground.html');
rxsdr('monitor', '--export', file);
console.log(`playground: ${(statSync(file).size / 1e6).toFixed(2)} MB`);

const browser = await chromium.launch({ executablePath: process.argv[2] ?? '/usr/bin/chromium' });
try {
  const session = await browser.newBrowserCDPSession();
  const processorSeconds = async () =>
    (await session.send('SystemInfo.getProcessInfo')).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(300_000);
  await page.addInitScript(() => {
    Object.defineProperty(navigator, 'hardwareConcurrency', { value: 1 });
    const watcher = new MutationObserver(() => {
      if (document.querySelector('[data-ser]')) requestAnimationFrame(() => (globalThis.firstMs ??= performance.now()));
    });
    watcher.observe(document, { childList: true, subtree: true });
  });
  const beforeLoad = await processorSeconds();
  await page.goto(pathToFileURL(file).href);
  const firstMs = await (await page.waitForFunction('globalThis.firstMs')).jsonValue();
  const loadSeconds = (await processorSeconds()) - beforeLoad;
  console.log(`first constellation: ${Math.round(firstMs)} ms (${loadSeconds.toFixed(2)} s of processor time)`);

  await page.getByRole('button', { name: 'Pause' }).click();
  await page.getByRole('radio', { name: 'Sweep' }).check();
  await page.evaluate(() => {
    globalThis.longestMs = 0;
    new PerformanceObserver((list) => {
      globalThis.longestMs = Math.max(globalThis.longestMs, ...list.getEntries().map(({ duration }) => duration));
    }).observe({ type: 'longtask' });
  });
  const beforeSweep = await processorSeconds();
  await page.getByRole('button', { name: 'Run sweep' }).click();
  await page.waitForFunction(() => document.querySelector('[data-sweep=done]'), undefined, { polling: 200 });
  const sweepSeconds = (await processorSeconds()) - beforeSweep;
  console.log(
    `tab, one worker: ${await page.locator('[data-sweep]').innerText()} (${sweepSeconds.toFixed(1)} s of processor time)`,
  );
  console.log(`the page's longest task meanwhile, if over 50 ms: ${await page.evaluate('longestMs')} ms`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
const { seconds } = JSON.parse(rxsdr('run', 'nope-vs-lmmse', '--workers', '1', '--json'));
console.log(`rxsdr run, one worker: ${seconds.toFixed(1)} s`);
