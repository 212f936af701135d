import { EMPTY, lastValueFrom, of, take } from 'rxjs';
import { runBlock } from 'rxsdr/testing';
import { expect, test } from 'vitest';
import { awgn, complexArray, direct, evm, symbols } from '../../../src/index.js';

test('is the distance to the nearest point, for each user', async () => {
  const estimate = complexArray([1, 2, 2], [1.1, -0.9, 1, -1], [0, 0, 0.01, -0.01]);
  const result = await lastValueFrom(of({ index: 0, estimate }).pipe(evm({ modulation: 'bpsk' })));
  expect(result.symbols).toBe(4);
  expect(result.perUser.evmDb).toEqual([expect.closeTo(-20, 3), expect.closeTo(-40, 3)]);
  expect(result.evmDb).toBeCloseTo(10 * Math.log10(0.0101 / 2), 3);
});

test.each([1, 50])('is minus the SNR at a signal power of %d', async (power) => {
  const sent = symbols({ modulation: '16qam', length: 5000, power });
  const measured = sent.pipe(take(8), awgn({ snrDb: 25 }), direct(), evm());
  expect((await lastValueFrom(measured)).evmDb).toBeCloseTo(-25, 1);
});

test.each([
  ['qpsk', 10, 0],
  ['qpsk', 2, 1],
  ['8psk', 8, 1],
  ['64qam', 23, 0],
  ['64qam', 10, 1],
])('with %s at %i dB, gives %i warning that it reads too low', async (modulation, snrDb, count) => {
  const warnings = [];
  const input = symbols({ modulation, users: 2 }).pipe(awgn({ snrDb }), direct());
  await runBlock(evm, {}, { input, frames: 500, onWarning: (_, message) => warnings.push(message) });
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('true EVM is worse')));
});

test('is null without symbols, and finite without error', async () => {
  expect(await lastValueFrom(EMPTY.pipe(evm()))).toEqual({ symbols: 0, evmDb: null, perUser: { evmDb: [] } });
  const exact = of({ index: 0, estimate: complexArray([1, 1, 1], [1], [0]) });
  expect((await lastValueFrom(exact.pipe(evm({ modulation: 'bpsk' })))).evmDb).toBe(-200);
});

test('merges tallies by their symbols', () => {
  const { merge, result, start } = evm.definition;
  const merged = [
    { symbols: 2, squaredError: [0.07, 0] },
    { symbols: 18, squaredError: [0.03, 1] },
  ].reduce((earlier, later) => merge(earlier, later), start());
  expect(result(merged).perUser.evmDb).toEqual([expect.closeTo(-20), expect.closeTo(-10)]);
});
