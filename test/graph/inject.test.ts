import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inject, parseFlowgraph } from 'rxsdr';
import { runFlowgraph } from 'rxsdr/node';
import { rxsdr, rxsdrJson } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

const text = (moreBlocks = '', received = 'noise') => `
blocks:
  tx: { type: symbols, users: 3, length: 8, modulation: 16qam }
  channel: { type: rayleigh, antennas: 6 }
  noise: { type: awgn, snrDb: 15 }
  zf: { type: zf }
  lmmse: { type: lmmse }
  other-noise: { type: awgn, snrDb: 10 }
  bound: { type: direct }
  ser: { type: errors }
  ${moreBlocks}
connect:
  - tx -> channel -> ${received} -> zf -> ser
  - ${received.split(' ').at(-1)} -> lmmse -> ser
  - tx -> other-noise -> bound -> ser
stop: { frames: 50 }
`;

const link = parseFlowgraph(text());
const pointsOf = async (flowgraph) => (await runFlowgraph(flowgraph)).points;

function saved(contents) {
  const path = join(scratchFolder(), 'link.yaml');
  writeFileSync(path, contents);
  return path;
}

test.each([
  'phase-noise',
  'frequency-offset',
  'amplifier',
  'quantizer',
  'dc-offset',
  'distortion-noise',
  'impulse-noise',
  'jammer',
  'dead-antennas',
  'csi-error',
])('an injected %s gives what the same block in the file gives, and other branches notice nothing', async (type) => {
  const [injected] = await pointsOf(inject(link, `noise: ${type}`));
  expect([injected]).toEqual(await pointsOf(parseFlowgraph(text(`${type}: { type: ${type} }`, `noise -> ${type}`))));
  const [plain] = await pointsOf(link);
  expect(injected.sinks.ser.bound).toEqual(plain.sinks.ser.bound);
  for (const series of ['zf', 'lmmse']) expect(injected.sinks.ser[series].mse).not.toBe(plain.sinks.ser[series].mse);
});

test('blocks that draw, but add nothing, leave the draws before and after them alone', async () => {
  const injected = inject(
    link,
    'tx: jammer dutyCycle=0',
    'channel: impulse-noise probability=1e-30',
    'channel: awgn noisePower=1e-40',
  );
  expect(await pointsOf(injected)).toEqual(await pointsOf(link));
});

test('injections after one block follow it in order, and a name that is taken is numbered', () => {
  const before = structuredClone(link);
  const { connect, blocks } = inject(
    link,
    'noise: quantizer bits=[2, 3]',
    { after: 'noise', type: 'dc-offset' },
    'noise: quantizer',
  );
  expect(connect[1]).toBe('noise -> quantizer -> dc-offset -> quantizer-2 -> lmmse -> ser');
  expect(blocks.quantizer).toEqual({ type: 'quantizer', bits: [2, 3] });
  expect(structuredClone(link)).toEqual(before);
});

test('--inject is repeatable, leaves the file alone, and --set reaches the new block', async () => {
  const path = saved(text());
  const flags = [
    '--inject',
    'noise: phase-noise stepDeg=3',
    '--inject',
    'noise: quantizer bits=2',
    '--set',
    'quantizer.bits=4',
  ];
  const written = text(
    'phase-noise: { type: phase-noise, stepDeg: 3 }\n  quantizer: { type: quantizer, bits: 4 }',
    'noise -> phase-noise -> quantizer',
  );
  expect((await rxsdrJson(['run', path, ...flags])).points).toEqual(await pointsOf(parseFlowgraph(written)));
  expect(readFileSync(path, 'utf8')).toBe(text());
});

test.each([
  ['noise: quantizer bits=0', '`bits` must be at least 1'],
  ['noise: quantizer bits=2.5', 'a whole number'],
  ['noise: quantizer bit=3', 'did you mean `bits`?'],
  ['noise: quantiser', 'did you mean `quantizer`?'],
  ['nois: quantizer', 'did you mean `noise`?'],
  ['noise: phase-noise stepDeg=-1', 'at least 0'],
  ['noise: impulse-noise probability=2', 'at most 1'],
  ['noise: iq-imbalance gainDb=[1, 2, 3]', 'lists 3 values for 6 streams'],
  ['tx: amplifier backoffDb=[1, 2]', 'lists 2 values for 3 streams'],
  ['noise: dead-antennas count=7', 'at most the 6 streams'],
  ['lmmse: quantizer', 'once `estimate` exists'],
  ['tx: csi-error', 'needs the field `channel`'],
  ['noise: user-gains spreadDb=10', 'once `channel` exists'],
  ['ser: quantizer', 'nowhere to inject'],
  ['quantizer bits=3', 'AFTER: TYPE'],
])('"%s" is refused', async (injection, reason) => {
  const run = async () => runFlowgraph(inject(link, injection));
  await expect(run()).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(reason) });
});

test('`check`, which runs no frame, refuses a bad injection with status 2 and one line', async () => {
  const { status, stdout, stderr } = await rxsdr(['check', saved(text()), '--inject', 'noise: dead-antennas which=6']);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^rxsdr: injection after `noise`: block `dead-antennas`: .* 0 to 5\n$/);
});
