import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { lastValueFrom, take } from 'rxjs';
import { awgn, errors, nope, rayleigh, runFlowgraph, symbols } from 'rxsdr';
import { expect, onTestFinished, test } from 'vitest';
import { link } from '../monitor/support.js';
import { projectWithRxsdr } from '../support/installed.js';
import { findProgram, lacksProgram } from '../support/machine.js';

const program = `
import { lastValueFrom, take } from 'rxjs';
import { awgn, errors, nope, rayleigh, symbols } from 'rxsdr';

const sent = symbols({ users: 96 }, { backend: 'simd' });
globalThis.result = lastValueFrom(sent.pipe(rayleigh({ antennas: 128 }), awgn({ snrDb: 10 }), take(200), nope(), errors()));
`;

const sweeping = "import { runFlowgraph } from 'rxsdr'; globalThis.runFlowgraph = runFlowgraph;";

async function bundled(contents = program) {
  const stdin = { contents, resolveDir: projectWithRxsdr() };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', minify: true, write: false });
  return outputFiles[0].text;
}

test('the entry point bundles for a browser, with nothing of Node.js', async () => {
  expect((await bundled()) + (await bundled(sweeping))).not.toMatch(/["']node:/);
});

test.skipIf(lacksProgram('chromium'))('NOPE on the SIMD back end gives in Chromium what it gives here', async () => {
  const browser = await chromium.launch({ executablePath: findProgram('chromium') });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: await bundled() });
  const result = await page.evaluate('result');

  const received = symbols({ users: 96 }, { backend: 'simd' }).pipe(rayleigh({ antennas: 128 }), awgn({ snrDb: 10 }));
  const { symbolErrors, mse } = await lastValueFrom(received.pipe(take(200), nope(), errors()));
  expect(result).toMatchObject({ symbols: 200 * 96, symbolErrors, mse });
  // State evolution gives an error variance of 0.25 at this load and SNR.
  expect(result.mse).toBeCloseTo(0.25, 1);
});

test.skipIf(lacksProgram('chromium'))('a flowgraph gives on Web Workers what it gives here', async () => {
  const browser = await chromium.launch({ executablePath: findProgram('chromium') });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: await bundled(sweeping) });
  // It runs until workers have reported on some of the frames, however long they take to start.
  const stopped = await page.evaluate((flowgraph) => {
    const [stop, Original] = [new AbortController(), Worker];
    let reports = 0;
    globalThis.Worker = class extends Original {
      constructor(url) {
        super(url);
        this.addEventListener('message', ({ data }) => data.report && ++reports > 12 && stop.abort());
      }
    };
    return globalThis.runFlowgraph({ ...flowgraph, stop: { frames: 1e9 } }, { workers: 2, signal: stop.signal });
  }, link);
  const here = await runFlowgraph({ ...link, stop: { frames: stopped.points[0].frames } });
  const counts = ({ points }) => points.map(({ sinks }) => [sinks.ser.zf.symbolErrors, sinks.ser.lmmse.mse]);
  expect(counts(stopped)).toEqual(counts(here));
});
