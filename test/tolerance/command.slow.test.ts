import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { allBlocks } from '../../src/catalogue-node.js';
import { tolerancesJson } from '../../src/tolerance/metric.js';
import { prepareStudy } from '../../src/tolerance/prepare.js';
import { runStudy } from '../../src/tolerance/run.js';
import { toleranceTable } from '../../src/tolerance/summary.js';
import { rxsdr, rxsdrJson, startRxsdr } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

const link = {
  blocks: {
    tx: { type: 'symbols', modulation: 'bpsk', length: 8000 },
    noise: { type: 'awgn', snrDb: 10 },
    direct: { type: 'direct' },
    ser: { type: 'errors' },
  },
  connect: ['tx -> noise -> direct -> ser'],
  stop: { frames: 512 },
};

/** BPSK has the SER Q(√(2·SNR)), and Q(2.3263) is 0.01. */
const neededSnr = 2.326348 ** 2 / 2;

function saved(flowgraph) {
  const path = join(scratchFolder(), 'link.json');
  writeFileSync(path, JSON.stringify(flowgraph));
  return path;
}

const withBlock = (block) => ({
  ...link,
  blocks: { ...link.blocks, block },
  connect: ['tx -> noise -> block -> direct -> ser'],
});

test('each --vary is bracketed around its closed form, whatever the number of workers', async () => {
  const flags = [
    '--inject',
    'tx: distortion-noise evmPercent=0',
    '--vary',
    'noise.snrDb=12..-4',
    '--vary',
    'distortion-noise.evmPercent=0..100',
  ];
  const run = (workers) => rxsdrJson(['tolerance', saved(link), ...flags, '--target', '1e-2', '--workers', workers]);
  const [one, two] = await Promise.all(['1', '2'].map(run));
  expect(two.searches).toEqual(one.searches);
  expect(one).toMatchObject({ format: 'rxsdr-tolerance', version: 1, complete: true, target: 0.01 });
  const [snr, evm] = one.searches.map(({ series }) => series[0].limits[0]);
  const [snrDb, evmPercent] = [10 * Math.log10(neededSnr), 100 * Math.sqrt(1 / neededSnr - 0.1)];
  expect(snr).toMatchObject({ outcome: 'found', worse: 'lower', estimate: expect.closeTo(snrDb, 1) });
  expect([snr.missesAt < snrDb, snrDb < snr.level, snr.level - snr.missesAt < 0.35]).toEqual([true, true, true]);
  expect(evm).toMatchObject({ outcome: 'found', worse: 'higher', estimate: expect.closeTo(evmPercent, 0) });
  expect([evm.level < evmPercent, evmPercent < evm.missesAt]).toEqual([true, true]);
});

test('a sweep gives a search and a plot for each point, says so, and `expect` does not apply', async () => {
  const out = join(scratchFolder(), 'new', 'folder');
  const path = saved({
    ...withBlock({ type: 'dc-offset' }),
    sweep: { 'noise.snrDb': [0, 9, 30] },
    expect: ['ser.direct.ser < 0'],
  });
  const { status, stdout, stderr } = await rxsdr([
    'tolerance',
    path,
    '--vary',
    'block.amplitudePercent=0..80',
    '--target',
    '0.01',
    '--out',
    out,
  ]);
  expect(status).toBe(0);
  expect(stderr).toContain('sweeps noise.snrDb, so each point gets a search, 3 in all');
  expect(stdout).toMatch(
    /snrDb = 0:[^]*none .*no crossing[^]*snrDb = 9:[^]*up to [45]\d[^]*snrDb = 30:[^]*all .*no crossing/,
  );
  expect(readdirSync(out).filter((name) => name.endsWith('.svg'))).toHaveLength(3);
  const html = readFileSync(join(out, 'tolerance.html'), 'utf8');
  expect(html.match(/<svg/g)).toHaveLength(3);
  expect(html).toContain('--vary block.amplitudePercent=0..80 --target 0.01');
  const { searches } = JSON.parse(readFileSync(join(out, 'tolerance.json'), 'utf8'));
  const lines = readFileSync(join(out, 'tolerance.csv'), 'utf8').trim().split('\n');
  expect(lines).toHaveLength(1 + searches.flatMap(({ series }) => series[0].measurements).length);
  expect(lines[1]).toMatch(/^0,block.amplitudePercent,0,ser,direct,\d+,\d+(,[\d.e-]+){3},misses$/);
});

test('an earlier search is replaced only with --force', async () => {
  const out = scratchFolder();
  writeFileSync(join(out, 'tolerance.json'), '"earlier"');
  const args = ['tolerance', saved(link), '--vary', 'noise.snrDb=-9..-8', '--target', '0.01', '--out', out];
  const kept = () => JSON.parse(readFileSync(join(out, 'tolerance.json'), 'utf8'));
  expect(await rxsdr(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  expect(kept()).toBe('earlier');
  expect((await rxsdr([...args, '--force'])).status).toBe(0);
  expect(kept().searches).toHaveLength(1);
});

test('the JSON keeps every field of version 1, with its type', async () => {
  const typesOf = (value) => {
    if (Array.isArray(value)) return value.slice(0, 1).map(typesOf);
    if (typeof value !== 'object') return typeof value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, typesOf(item)]));
  };
  const stored = JSON.parse(readFileSync(new URL('../fixtures/tolerance/version-1.json', import.meta.url), 'utf8'));
  const study = await prepareStudy(stored.flowgraph, allBlocks, ['adc.bits=1..2']);
  expect(typesOf(JSON.parse(tolerancesJson(await runStudy(study, stored.target))))).toMatchObject(typesOf(stored));
});

test('too few frames for the target leave the answer open, with the remedy', async () => {
  const study = await prepareStudy({ ...link, stop: { frames: 10 } }, allBlocks, ['noise.snrDb=0..30']);
  expect(toleranceTable(await runStudy(study, 1e-6))).toMatch(/\? .*undecided[^]*--set stop.frames=4000000/);
});

test('Ctrl-C gives what is known so far, marked as incomplete', async () => {
  const path = saved({ ...link, sweep: { 'tx.power': [1] }, stop: { frames: 1e9 } });
  const { child, printed, done } = startRxsdr([
    'tolerance',
    path,
    '--vary',
    'noise.snrDb=0..30',
    '--target',
    '1e-8',
    '--json',
  ]);
  await vi.waitFor(() => expect(printed.stderr).toContain('sweeps'), { timeout: 30_000 });
  child.kill('SIGINT');
  const { status, stdout } = await done;
  expect(status).toBe(130);
  expect(JSON.parse(stdout)).toMatchObject({ complete: false, searches: [{ complete: false }] });
});

test.each([
  [link, 'noise.snrDb=3', 'FROM..TO'],
  [link, 'noise.snrDb=0...5', 'FROM..TO'],
  [link, 'noise.snrDb=4..4', 'equal'],
  [link, 'noise.snr=0..5', 'did you mean `snrDb`?'],
  [link, 'nois.snrDb=0..5', 'did you mean `noise`?'],
  [link, 'tx.modulation=0..5', 'not a number'],
  [withBlock({ type: 'quantizer' }), 'block.bits=0..5', 'at least 1'],
  [withBlock({ type: 'quantizer' }), 'block.bits=1.5..5', 'a whole number'],
  [withBlock({ type: 'quantizer', enabled: false }), 'block.bits=1..5', '--set block.enabled=true'],
  [withBlock({ type: 'dead-antennas' }), 'block.count=0..2', 'at most the 1 streams'],
  [{ ...link, blocks: { ...link.blocks, ser: { type: 'evm' } } }, 'noise.snrDb=0..5', 'no sink measures an SER'],
  [
    {
      ...link,
      blocks: { ...link.blocks, keep: { type: 'save', path: 'kept.npz' } },
      connect: [...link.connect, 'direct -> keep'],
    },
    'noise.snrDb=0..5',
    'cannot write a file',
  ],
])('a search is refused before it runs (%#)', async (flowgraph, range, reason) => {
  await expect(prepareStudy(flowgraph, allBlocks, [range])).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(reason),
  });
});

test('a target that is no error rate has status 2, and makes no folder', async () => {
  const out = join(scratchFolder(), 'out');
  const { status, stderr } = await rxsdr([
    'tolerance',
    saved(link),
    '--vary',
    'noise.snrDb=0..5',
    '--target',
    '1',
    '--out',
    out,
  ]);
  expect([status, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toContain('above 0 and below 1');
});
