// Exported pages in Chromium, from file://.
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { breaches } from '../../src/contract/breaches.js';
import { root, rxsdr, rxsdrJson } from '../support/cli.js';
import { findProgram, lacksProgram, scratchFolder } from '../support/machine.js';
import { until } from './support.js';

async function exported(...args) {
  const file = join(scratchFolder(), 'page.html');
  const { status, stderr } = await rxsdr(['monitor', ...args, '--export', file]);
  expect(status, stderr).toBe(0);
  return file;
}

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** Intervals come from `Math`, whose last digit differs between JavaScript engines. */
const counts = ({ points }) =>
  JSON.parse(JSON.stringify(points, (key, value) => (key.endsWith('Interval') ? undefined : value)));

const data = (name) => join(root, 'flowgraphs', 'data', name);

test.each([
  ['blocks: { tx: symbols, out: { type: record, path: x.cf32 } }\nconnect: [tx -> out]', 'a browser tab'],
  ['plugins: [./p.js]\nblocks: { tx: symbols, p: p }\nconnect: [tx -> p]', 'imports `node:fs`'],
])('what a tab cannot run is not exported', async (text, reason) => {
  const plugin = `import 'node:fs'; import { defineBlock } from 'rxsdr';
    export const p = defineBlock({ type: 'p', summary: 'P.', needs: [], gives: [], process: () => ({}) });`;
  const folder = folderWith({ 'flowgraph.yaml': text, 'p.js': plugin });
  const { status, stderr } = await rxsdr(['monitor', folder, '--export', join(folder, 'page.html')]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
});

test('the site has the manual, and the playground beside it', () => {
  const site = scratchFolder();
  execFileSync(process.execPath, [join(root, 'scripts/site.js'), site], { stdio: 'ignore' });
  expect(readFileSync(join(site, 'docs/playground.html'), 'utf8')).toContain('href="monitor.html#editing"');
  expect(readFileSync(join(site, 'docs/monitor.html'), 'utf8')).toContain('id="editing"');
  expect(statSync(join(site, 'playground.html')).size).toBeLessThan(2e6);
});

describe.skipIf(lacksProgram('chromium'))('an exported page', () => {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram('chromium') });
  });
  afterAll(() => browser.close());

  async function open(file) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on('console', (message) => ['error', 'warning'].includes(message.type()) && faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) => /^(blob:|data:|file:.*page\.html)/.test(request.url()) || faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(pathToFileURL(file).href);
    const button = (name) => page.getByRole('button', { name, exact: true });
    const download = async (name) => {
      const [saved] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
      return readFileSync(await saved.path(), 'utf8');
    };
    return {
      page,
      button,
      download,
      ser: async (name) =>
        Number(await page.getByLabel(`Equalizer ${name}`).locator('[data-ser]').getAttribute('data-ser')),
      expectText: (locator, text) => until(async () => expect(await locator.textContent()).toContain(text)),
      async sweep() {
        await page.getByRole('radio', { name: 'Sweep' }).check();
        await button('Run sweep').click();
        await page.locator('[data-sweep=done]').waitFor();
        return JSON.parse(await download('results.json'));
      },
    };
  }

  function mouse({ page, button }) {
    return {
      empty: () => page.getByLabel('Open', { exact: true }).selectOption({ label: 'An empty flowgraph' }),
      press: (name) => button(name).click(),
      choose: (name) => page.getByRole('radio', { name, exact: true }).check(),
      set: (name, value) => page.getByRole('slider', { name, exact: true }).fill(value),
      async add(type) {
        await button('Add block').click();
        await page.getByRole('option', { name: type, exact: true }).click();
      },
      connect: (from, to) => button(`Connect from ${from}`).dragTo(button(`Block ${to}`)),
    };
  }

  function keyboard({ page, button }) {
    const tabTo = async (locator) => {
      const target = await locator.elementHandle();
      const wayTo = (element) => {
        if (element === document.activeElement) return undefined;
        return element.compareDocumentPosition(document.activeElement) & Node.DOCUMENT_POSITION_PRECEDING
          ? 'Tab'
          : 'Shift+Tab';
      };
      for (let presses = 0, key; (key = await target.evaluate(wayTo)); presses++) {
        if (presses > 100) throw new Error(`Tab does not reach ${locator}`);
        await page.keyboard.press(key);
      }
    };
    const press = (name) => tabTo(button(name)).then(() => page.keyboard.press('Enter'));
    return {
      empty: () => tabTo(page.getByLabel('Open', { exact: true })).then(() => page.keyboard.press('ArrowDown')),
      press,
      async choose(name) {
        const radio = page.getByRole('radio', { name, exact: true });
        await tabTo(page.getByRole('radiogroup').filter({ has: radio }).locator(':checked'));
        while (!(await radio.isChecked())) await page.keyboard.press('ArrowRight');
      },
      set: (name, value) =>
        tabTo(page.getByRole('textbox', { name, exact: true })).then(() => page.keyboard.type(`${value}\n`)),
      async add(type) {
        await press('Add block');
        await page.getByRole('dialog').waitFor();
        await page.keyboard.type(`${type}\n`);
      },
      connect: (from, to) => press(`Connect from ${from}`).then(() => press(`Block ${to}`)),
    };
  }

  test.each([mouse, keyboard].map((hands) => [hands.name, hands]))(
    'in the playground, a link is built with the %s, and under a jammer nope-ep holds while lmmse fails',
    async (_, hands) => {
      const tab = await open(await exported());
      const { page, button, ser, expectText } = tab;
      const user = hands(tab);
      const add = async (type) => {
        await user.add(type);
        await page.getByRole('dialog').waitFor({ state: 'detached' });
        await button(`Block ${type}`).waitFor();
      };
      await user.empty();
      await page.getByText('Add a source').waitFor();
      await add('symbols');
      await user.set('symbols.users', '4');
      await user.set('symbols.length', '64');
      for (const type of ['rayleigh', 'awgn', 'lmmse', 'errors']) await add(type);
      await user.press('Block awgn');
      await add('nope-ep');
      await user.connect('nope-ep', 'errors');
      await button('Inject between awgn and lmmse').waitFor();
      await until(async () => expect(await ser('lmmse')).toBeLessThan(1e-3));

      await user.press('Inject between awgn and lmmse');
      expect(await page.getByRole('radio', { name: 'Only to lmmse' }).isChecked()).toBe(true);
      await user.choose('jammer');
      await user.set('powerDb', '20');
      await user.choose('All 2 branches');
      await user.press('Inject');
      await until(async () => expect(await ser('lmmse')).toBeGreaterThan(0.3));
      await expectText(page.getByLabel('Findings of nope-ep'), 'interferers 1');
      expect(await ser('nope-ep')).toBeLessThan(1e-3);
      await user.choose('YAML');
      await expectText(page.getByLabel('The flowgraph as YAML'), 'jammer -> nope-ep -> errors');
    },
  );

  test('YAML is completed, faulted in place, undone and shared, and a link is checked like any text', async () => {
    const { page, button, expectText } = await open(await exported('stored-channels'));
    await page.getByRole('radio', { name: 'YAML' }).check();
    const yaml = page.getByLabel('The flowgraph as YAML');
    await yaml.fill('blocks:\n  tx: { type: symbols, users: 5000 }');
    await expectText(page.getByRole('alert'), 'at most 4096');
    await expectText(page.locator('.cm-lintRange-error').first(), 'tx');
    await yaml.fill('name: Mine\nblocks:\n  tx: ');
    await page.keyboard.type('{ type: symb');
    await page.getByRole('option', { name: /^symbols/ }).click();
    await page.getByRole('alert').waitFor({ state: 'detached' });
    await expectText(page.getByRole('heading', { level: 1 }), 'Mine');

    await button('Share').click();
    const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
    await button('Close').click();
    await button('Block tx').press('Delete');
    await page.getByText('Add a source').waitFor();
    await yaml.press('Control+z');
    await expectText(yaml, 'type: symbols');

    await yaml.fill('plugins: [./mine.js]\nblocks: { tx: symbols }');
    await expectText(page.getByRole('alert'), 'loads code');
    await button('Share').click();
    await page.reload();
    await expectText(page.getByRole('alert'), 'loads code');
    await page.goto(link);
    await expectText(page.getByRole('banner'), 'Minerunning');
  });

  const withPlugin = (type) =>
    folderWith({
      'gain.ts': 'export const gain: number = 0.9;',
      'mine.ts': `import { defineBlock } from 'rxsdr';
        import { gain } from './gain.js';
        const scaler = (type: string, scaleOf: () => number) => defineBlock({
          type, summary: 'Scales the real part.', needs: ['signal'], gives: ['signal'],
          process({ signal }) {
            const scale = scaleOf();
            return { signal: { ...signal, re: signal.re.map((value) => scale * value) } };
          },
        });
        let calls = 0;
        export const steady = scaler('steady', () => gain);
        export const drifting = scaler('drifting', () => gain + 0.01 * calls++);`,
      'flowgraph.yaml': `
plugins: [./mine.ts]
blocks:
  tx: { type: symbols, users: 4 }
  channel: { type: channel-file, path: ${JSON.stringify(data('frames.npz'))}, axes: [draw, antenna, user] }
  noise: { type: awgn, snrDb: 0 }
  mine: ${type}
  lmmse: lmmse
  ser: errors
connect: [tx -> channel -> noise -> mine -> lmmse -> ser]
stop: { frames: 20000 }`,
    });

  test('a sweep with a TypeScript plugin and a channel file counts what `rxsdr run` counts', async () => {
    const folder = withPlugin('steady');
    const { sweep } = await open(await exported(folder));
    expect(counts(await sweep())).toEqual(counts(await rxsdrJson(['run', folder])));
  });

  test('a sweep spreads over further workers, which have the plugins and the files too', async () => {
    const { page, button } = await open(await exported(withPlugin('steady'), '--set', 'stop.frames=1e12'));
    await page.addInitScript(() => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 }));
    await page.reload();
    await button('Block mine').waitFor();
    const engine = page.workers().at(-1);
    await engine.evaluate(() => {
      globalThis.Worker = class extends Worker {
        constructor(url) {
          super(url);
          this.addEventListener('message', ({ data }) => (globalThis.hasReported ||= 'report' in Object(data)));
        }
      };
    });
    await page.getByRole('radio', { name: 'Sweep' }).check();
    await button('Run sweep').click();
    await until(async () => expect(await engine.evaluate('globalThis.hasReported')).toBe(true));
    await button('Stop').click();
    await page.locator('[data-sweep=stopped]').waitFor();
  });

  test('a plugin that keeps state without saying so is found out', async () => {
    const { page, expectText } = await open(await exported(withPlugin('drifting')));
    await expectText(page.getByLabel('Controls of mine'), breaches.sharesState.replaceAll('`', ''));
  });

  test('a sweep gives the points of `rxsdr run`, and its curve with the theory as SVG', async () => {
    const flags = ['nope-vs-lmmse', '--set', 'stop.frames=200', '--seed', '5'];
    const { sweep, download } = await open(await exported(...flags));
    expect(counts(await sweep())).toEqual(counts(await rxsdrJson(['run', ...flags])));
    expect(await download('Download plot-ser-ser.svg')).toMatch(/^<svg.*theory/s);
  });

  test('dropped recordings and channel files are read, and a change in a pause says so', async () => {
    const { page, button, expectText, ser } = await open(await exported('nope-vs-lmmse', '--set', 'tx.users=4'));
    const drop = async (target, ...names) => {
      const files = names.map((name) => [name, [...readFileSync(data(name))]]);
      const dataTransfer = await page.evaluateHandle((given) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of given) transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      }, files);
      await target.dispatchEvent('drop', { dataTransfer });
    };
    await drop(button('Block channel'), 'frames.npz');
    await page.getByRole('button', { name: /channel-file, in place of channel/ }).click();
    await expectText(page.getByRole('main').getByRole('alert'), 'axes');
    for (const [i, axis] of ['draw', 'antenna', 'user'].entries()) {
      await page.getByRole('combobox', { name: `channel.axes ${i + 1}` }).selectOption(axis);
    }
    await expectText(page.getByLabel('Probe of channel'), '1×8×1');

    await button('Pause').click();
    await page.getByRole('slider', { name: 'noise.snrDb' }).fill('0');
    await page.getByText('Changed while paused').waitFor();
    expect(await ser('zf')).toBeGreaterThan(0);

    await page.getByLabel('Open', { exact: true }).selectOption({ label: 'An empty flowgraph' });
    await drop(page.getByText('Add a source'), 'burst.sigmf-data', 'burst.sigmf-meta');
    await page.getByRole('button', { name: /As a new recording/ }).click();
    await expectText(page.getByLabel('Probe of recording'), '1×2×');
    await page.getByRole('region', { name: 'Waterfall' }).locator('image').waitFor();
  });
});
