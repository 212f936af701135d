import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { theory } from 'rxsdr';
import { plotResults, runFlowgraph } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { passageOf } from '../../src/plot/crossing.js';
import { root } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';
import { awgnLink, qpskEbN0Db } from './support.js';

const sampled = (rate, xs) => xs.map((x) => ({ x, y: rate(x), interval: [rate(x), rate(x)] }));
const q = (x) => theory.bitErrorRate('qpsk', 10 ** ((x + 3.0103) / 10));

test.each([
  [1, 0],
  [2, 0],
  [2, 1.3],
  [3, 0.2],
  [4, 0],
  [4, 1],
])('finds Q(√(2Eb/N0)) = 1e-3 with steps of %s dB from %s', (step, first) => {
  const { x, interval } = passageOf(
    sampled(
      q,
      [0, 1, 2, 3, 4, 5, 6, 7].map((i) => first + i * step),
    ),
    1e-3,
    true,
  );
  expect(Math.abs(x - qpskEbN0Db)).toBeLessThan(0.05);
  expect(interval[0] <= qpskEbN0Db && qpskEbN0Db <= interval[1]).toBe(true);
});

test('is exact on a straight line, falling or rising, and on a linear axis', () => {
  expect(
    passageOf(
      sampled((x) => 10 ** (-x / 10), [5, 15, 25, 35]),
      1e-3,
      true,
    ).x,
  ).toBeCloseTo(30, 6);
  expect(
    passageOf(
      sampled((x) => 10 ** (x / 10 - 5), [5, 15, 25, 35]),
      1e-3,
      true,
    ).x,
  ).toBeCloseTo(20, 6);
  expect(
    passageOf(
      sampled((x) => 2 * x, [0, 1, 2]),
      3,
      false,
    ).x,
  ).toBe(1.5);
});

test('says so where there is no crossing to give', () => {
  expect(passageOf(sampled(q, [0, 2]), 1e-3, true)).toEqual({
    x: null,
    interval: null,
    note: 'does not cross: it stays above',
  });
  const toNothing = [...sampled(q, [0, 2]), { x: 9, y: 0, interval: [0, 0.01] }];
  expect(passageOf(toNothing, 1e-3, true)).toMatchObject({
    x: null,
    interval: [2, null],
    note: expect.stringContaining('no errors'),
  });
});

test('turns SNR into Eb/N0, and counts gains over a table as a spreadsheet saves it', async () => {
  const results = await runFlowgraph(awgnLink(1, 4096, 100), { workers: 1 });
  const file = join(scratchFolder(), 'theirs.csv');
  const rows = [4, 6, 8, 10].map((x) => `${x + 1};${q(x).toExponential(5).replace('.', ',')}`);
  writeFileSync(file, Buffer.from(['\ufeffTheir curve;', ';', 'Eb/N0 (dB);BER', ...rows, ''].join('\r\n'), 'utf16le'));
  const { crossings, axis } = await plotResults([results, file], {
    metric: 'ber',
    x: 'ebN0Db',
    at: 1e-3,
    reference: 'theirs',
  });
  expect([axis, ...crossings.map(({ series }) => series)]).toEqual(['Eb/N0 (dB)', 'direct', 'theirs']);
  expect(crossings[0].gainDb).toBeCloseTo(1, 1);
  await expect(plotResults([results, file], { metric: 'ber', at: 1e-3 })).rejects.toThrow('--x ebN0Db');
  await expect(plotResults([results, file], { x: 'ebN0Db', at: 1e-3 })).rejects.toThrow(
    'it has BER, but the figure shows ser',
  );
});

test('reads the results of version 1, and refuses what it cannot draw', async () => {
  const stored = join(root, 'test/fixtures/sweep/version-1');
  expect((await plotResults([stored], { at: 0.1 })).series.length).toBeGreaterThan(0);
  await expect(plotResults([stored], { metric: 'bre' })).rejects.toThrow('nothing measured `bre`');
  await expect(plotResults([stored], { series: ['nobody'] })).rejects.toThrow('no series named `nobody`');
  await expect(plotResults([stored], { out: 'figure.eps' })).rejects.toThrow('.svg, .pdf, .png or .tex');
  await expect(plotResults([join(root, 'package.json')])).rejects.toThrow('not the results of `rxsdr run`');
});
