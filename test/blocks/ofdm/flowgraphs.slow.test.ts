import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { evm, inject, lmmse, ofdmDemodulator, ofdmEstimator, ofdmPhaseTracker, ofdmSync } from 'rxsdr';
import { runBlock } from 'rxsdr/testing';
import { loadFlowgraph, recording } from 'rxsdr/node';
import { describe, expect, test } from 'vitest';
import { root, rxsdr, rxsdrJson } from '../../support/cli.js';
import { lacksPublicData, publicData, scratchFolder } from '../../support/machine.js';
import { collect, decibels } from './support.js';

const words = (command) => command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
const settings = (...pairs) => pairs.flatMap((pair) => ['--set', pair]);

test('ofdm-link counts every symbol that was sent, and writes no file', async () => {
  const cwd = scratchFolder();
  const examples = readdirSync(join(root, 'flowgraphs'));
  const { points } = await rxsdrJson(['run', 'ofdm-link', ...settings('noise.snrDb=[-20,25]', 'stop.frames=4')], {
    cwd,
  });
  const [lost, clear] = points.map(({ sinks }) => sinks);
  expect([lost.bursts.sync.missed, clear.bursts.sync.found]).toEqual([4, 4]);
  for (const equalizer of ['zf', 'lmmse', 'nope-cg']) {
    expect(lost.ser[equalizer]).toMatchObject({ symbols: 4 * 48 * 2 * 46, ser: expect.closeTo(0.75, 1) });
    expect(clear.ser[equalizer]).toMatchObject({ symbols: 4 * 48 * 2 * 46, ser: 0 });
  }
  expect([readdirSync(cwd), readdirSync(join(root, 'flowgraphs'))]).toEqual([[], examples]);
});

test("the commands in ofdm-link's comment record a capture and decode it", async () => {
  const cwd = scratchFolder();
  const text = readFileSync(join(root, 'flowgraphs/ofdm-link.yaml'), 'utf8');
  const [record, decode] = Array.from(text.matchAll(/^# +rxsdr (.*)$/gm), ([, command]) => words(command));
  const simulated = (await rxsdrJson(record, { cwd })).points[0].sinks;
  const { bursts, quality } = (await rxsdrJson(decode, { cwd })).points[0].sinks;
  expect(bursts.sync).toEqual({ ...simulated.bursts.sync, found: 3 });
  for (const equalizer of ['zf', 'nope-cg']) {
    expect(quality[equalizer].evmDb).toBeCloseTo(10 * Math.log10(simulated.ser[equalizer].mse), 1);
  }
});

test('an injected recorder hears the injections before it, and none after', async () => {
  const recorder = { after: 'noise', type: 'record', tap: true };
  const { connect } = inject(await loadFlowgraph('ofdm-link'), 'noise: dc-offset', recorder, 'noise: quantizer');
  expect(connect[0]).toContain('noise -> dc-offset -> quantizer -> sync');
  expect(connect.at(-1)).toBe('dc-offset -> record');
});

test('a capture with no burst says so, and has no EVM', async () => {
  const cwd = scratchFolder();
  await rxsdrJson(
    ['run', 'ofdm-link', ...settings('noise.snrDb=-40', 'stop.frames=2'), '--inject', 'noise: record path=noise.cf32'],
    { cwd },
  );
  const { stdout, stderr } = await rxsdr(['run', 'ofdm-capture-8x2', ...settings('source.path=noise.cf32'), '--json'], {
    cwd,
  });
  expect(stderr).toContain('no burst was found');
  expect(JSON.parse(stdout).points[0].sinks.quality.zf.evmDb).toBeNull();
});

describe.skipIf(lacksPublicData())('over the air', () => {
  test.each([
    ['8x2', 'rx_mimo_data_08_02.mat', [-23.5, -19]],
    ['2x1', 'simo_103_180_145.mat', [-21]],
  ])('ofdm-capture-%s decodes %s, alike in short frames', async (graph, file, limits) => {
    const run = ['run', `ofdm-capture-${graph}`, ...settings(`source.path=${publicData(`captures/renew/${file}`)}`)];
    const [{ sinks, warnings }] = (await rxsdrJson(run)).points;
    expect(warnings).toEqual([]);
    expect(sinks.bursts.sync.starts).toEqual([expect.closeTo(73, -0.5)]);
    for (const equalizer of ['zf', 'nope-cg']) {
      limits.forEach((limit, user) => expect(sinks.quality[equalizer].perUser.evmDb[user]).toBeLessThan(limit));
    }
    expect((await rxsdrJson([...run, ...settings('source.length=101')])).points[0].sinks).toEqual(sinks);
  });

  test.each([
    ['rx_mimo_data_08_02.mat', 8, 2, 'qpsk'],
    ['simo_103_180_145.mat', 2, 1, '16qam'],
  ])("on %s, each user's variance is its EVM", async (file, channels, users, modulation) => {
    const receiver = [ofdmDemodulator(), ofdmEstimator(), ofdmPhaseTracker({ modulation }), lmmse()];
    const samples = recording({ path: publicData(`captures/renew/${file}`), channels });
    const input = await collect(samples.pipe(ofdmSync({ users, symbols: 46 }), ...receiver));
    const { perUser } = await runBlock(evm, { modulation }, { input });
    for (let user = 0; user < users; user++) {
      const variance = input[0].variance.reduce((sum, value, row) => sum + (row % users === user ? value / 48 : 0), 0);
      expect(Math.abs(decibels(variance) - perUser.evmDb[user])).toBeLessThan(1);
    }
  });
});
