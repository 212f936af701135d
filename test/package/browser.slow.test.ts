import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { lastValueFrom, take } from 'rxjs';
import { awgn, errors, nope, rayleigh, symbols } from 'rxsdr';
import { expect, onTestFinished, test } from 'vitest';
import { projectWithRxsdr } from '../support/installed.js';
import { findProgram, lacksProgram } from '../support/machine.js';

const program = `
import { lastValueFrom, take } from 'rxjs';
import { awgn, errors, nope, rayleigh, symbols } from 'rxsdr';

const sent = symbols({ users: 96 }, { backend: 'simd' });
globalThis.result = lastValueFrom(sent.pipe(rayleigh({ antennas: 128 }), awgn({ snrDb: 10 }), take(200), nope(), errors()));
`;

async function bundled() {
  const stdin = { contents: program, resolveDir: projectWithRxsdr() };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', minify: true, write: false });
  return outputFiles[0].text;
}

test('the entry point bundles for a browser, with nothing of Node.js', async () => {
  expect(await bundled()).not.toMatch(/["']node:/);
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
