// Links that run, but whose numbers do not mean what they seem to.
import { lastValueFrom, map, take } from 'rxjs';
import { addPilots, awgn, bits, blockErrors, estimateChannel, evm, ldpcDecoder, ldpcEncoder } from 'rxsdr';
import { lmmse, mapper, ml, packets, rayleigh, symbols, tdl } from 'rxsdr';
import { expect, test } from 'vitest';

async function warningsOf(source, params, ...blocks) {
  const warnings = [];
  const onWarning = (_block, message) => warnings.push(message);
  await lastValueFrom(source(params, { onWarning }).pipe(take(2), ...blocks));
  return warnings.join('\n');
}

const link = () => [rayleigh({ antennas: 8 }), awgn({ snrDb: 30 })];

test('`evm` says when pilots are left among the data', async () => {
  const run = (...estimator) =>
    warningsOf(symbols, { users: 2, length: 14 }, addPilots(), ...link(), ...estimator, lmmse(), evm());
  expect(await run()).toMatch(/pilots are measured/);
  expect(await run(estimateChannel())).toBe('');
});

test('`block-errors` says when the decoder had nothing to go on', async () => {
  const coded = [ldpcEncoder({ codedBits: 200, modulation: 'qpsk' }), mapper(), ...link()];
  const run = (maxLlr) => warningsOf(bits, { count: 100 }, ...coded, ml({ maxLlr }), ldpcDecoder(), blockErrors());
  expect(await run(0)).toMatch(/every LLR is 0/);
  expect(await run(8)).toBe('');
});

test('`tdl` says when samples without a rate get no echoes', async () => {
  const run = (...blocks) => warningsOf(symbols, { length: 8, continuous: true }, ...blocks, tdl({ antennas: 1 }));
  expect(await run(map((frame) => ({ ...frame, modulation: undefined })))).toMatch(/no echoes/);
  expect(await run()).not.toMatch(/no echoes/);
});

test('`packets` says when more come than were expected', async () => {
  const received = map((frame) => ({ ...frame, packets: [{ bytes: Uint8Array.of(1), ok: true, sample: 0 }] }));
  expect(await warningsOf(symbols, {}, received, packets({ expected: 1 }))).toMatch(/too low/);
  expect(await warningsOf(symbols, {}, received, packets({ expected: 2 }))).toBe('');
});
