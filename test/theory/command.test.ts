import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rxsdr, rxsdrJson } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';

const words = (line) => ['theory', ...line.split(' ')];

test('predict gives each equalizer’s figures', async () => {
  const answer = await rxsdrJson(words('predict --antennas 128 --users 96 --snr-db 10 --modulation QPSK'));
  expect(Object.keys(answer)).toEqual(['mrc', 'zf', 'lmmse']);
  expect(answer.mrc.variance).toBeCloseTo(0.85, 12);
  expect(answer.lmmse.variance).toBeCloseTo(0.25, 12);
  expect(answer.lmmse.sinrDb).toBeCloseTo(6.0206, 4);
  expect(answer.zf.rate).toBeCloseTo(Math.log2(3.5), 12);
  // 2Q(2) − Q(2)²
  expect(answer.lmmse.ser).toBeCloseTo(0.0449827, 7);
});

test('state-evolution runs from MRC to L-MMSE', async () => {
  const answer = await rxsdrJson(words('state-evolution --antennas 128 --users 96 --snr-db 10 --iterations 40'));
  expect(answer.iterations).toHaveLength(40);
  expect(answer.iterations[0].variance).toBeCloseTo(0.85, 12);
  expect(answer.iterations[39].variance).toBeCloseTo(0.25, 9);
  expect(answer.fixedPoint.variance).toBeCloseTo(0.25, 12);
});

test('max-ratio prints numbers and draws them', async () => {
  const plot = join(scratchFolder(), 'figures', 'ratio.svg');
  expect(await rxsdrJson([...words('max-ratio --loss-db 1 --rate 1.5 --plot'), plot])).toEqual({
    mrc: expect.closeTo(0.11249, 5),
    zf: expect.closeTo(0.20567, 5),
    lmmse: expect.closeTo(0.31816, 5),
  });
  expect(readFileSync(plot, 'utf8')).toMatch(/^<svg .*>L-MMSE</);
});

test('rates uses the percentiles of a power estimate from two samples', async () => {
  const plot = join(scratchFolder(), 'rates.svg');
  const answer = await rxsdrJson([...words('rates --snr-db 3.0103 --plot'), plot]);
  expect(answer).toMatchObject({
    underestimatedPower: expect.closeTo(0.178, 3),
    overestimatedPower: expect.closeTo(2.372, 3),
  });
  expect(answer.points[0].lmmse).toBeCloseTo(Math.log2(1 + 1 / 0.61414), 4);
  expect(answer.points[0].lmmseUnderestimated).toBeCloseTo(Math.log2(1 + 1 / 0.68229), 3);
  expect(readFileSync(plot, 'utf8')).toContain('L-MMSE told 2.37 Ex');
});

test('the table shows ZF’s failure with too many users', async () => {
  const { stdout } = await rxsdr(words('predict --antennas 4 --users 8 --snr-db -3'));
  expect(stdout).toMatch(/^zf +inf +-inf +0 +0\.75000 +0\.50000$/m);
});

test.each([
  ['predict --antennas 0 --users 1 --snr-db 1', '`--antennas` must be at least 1'],
  ['predict --antennas 8 --users 2 --snr-db 10dB', '`--snr-db` must be a finite number'],
  ['predict --antennas 8 --users 2 --snr-db 1 --modulation qspk', '`--modulation` cannot be'],
  ['predict --antennas 8 --users 2 --snr-db 1 --gains-db [1,2,3]', 'lists 3 for 2 users'],
  ['max-ratio --rate 0', '`--rate` must be above 0'],
  ['rates --snr-db 10,5', 'ambiguous'],
  ['rates --plot rates.png', 'must end in .svg'],
])('%s is refused', async (line, message) => {
  const cwd = scratchFolder();
  const { status, stdout, stderr } = await rxsdr(words(line), { cwd });
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(existsSync(join(cwd, 'rates.png'))).toBe(false);
});
