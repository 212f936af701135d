// Damaged WAV files, tar archives and ZeroMQ traffic give samples or a one-line refusal, in bounded time and memory.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readZmq } from 'rxsdr/node';
import { expect, test } from 'vitest';
import { isInputError } from '../../../src/base/errors.js';
import { ProtocolError } from '../../../src/formats/zmtp/wire.js';
import { edit, edits, withinCaps } from '../../support/damage.js';
import { scratchFolder } from '../../support/machine.js';
import { serve, tagHeader, zmqHello, zmqMessage } from '../../support/radios.js';
import { joined, ramp, readAll } from '../../support/recordings.js';
import { soundFiles } from '../../support/wav.js';

/** Checks `read` on mutated and shortened copies, and returns the outcomes that were met. */
async function fuzz(original, numRuns, read, isRefusal) {
  const outcomes = new Set();
  const end = fc.option(fc.noBias(fc.nat(original.length)), { freq: 2, nil: undefined });
  const property = fc.asyncProperty(edits(original.length), end, async (changes, length) => {
    const bytes = changes.reduce(edit, original).subarray(0, length);
    const outcome = await withinCaps(() => read(bytes).catch((error) => error));
    const refused = outcome instanceof Error;
    if (refused && (!isRefusal(outcome) || outcome.message.includes('\n'))) throw outcome;
    // No sample is made up: each takes at least a byte.
    if (!refused) expect(outcome.re.flat().length).toBeLessThanOrEqual(bytes.length);
    outcomes.add(refused ? 'refused' : 'read');
  });
  await fc.assert(property, { seed: 17, numRuns });
  return [...outcomes].sort();
}

const both = ['read', 'refused'];

const readingAs = (path) => (bytes) => {
  writeFileSync(path, bytes);
  return readAll(path, { length: 64, checksum: false });
};

test.each(Object.keys(soundFiles))('WAV, %s', async (name) => {
  expect(await fuzz(soundFiles[name], 400, readingAs(join(scratchFolder(), 'a.wav')), isInputError)).toEqual(both);
});

/** With right checksums, the damage gets past the first check. */
function withChecksumsMended(archive) {
  const bytes = Buffer.from(archive);
  for (let at = 0; at + 512 <= bytes.length; at += 512) {
    const header = bytes.subarray(at, at + 512);
    if (!header.includes('ustar')) continue;
    const sum = header.fill(' ', 148, 156).reduce((total, byte) => total + byte, 0);
    header.write(sum.toString(8).padStart(7, '0'), 148);
  }
  return bytes;
}

test('tar', async () => {
  const archive = readFileSync(new URL('../../fixtures/sigmf/recorded.sigmf', import.meta.url)).subarray(0, -1024);
  const read = readingAs(join(scratchFolder(), 'a.sigmf'));
  expect(await fuzz(archive, 2000, (bytes) => read(withChecksumsMended(bytes)), isInputError)).toEqual(both);
});

const tag = '\x02\0\x01k' + '\x09\x07\x01\x08\0\0\0\x02\x06\x031234\x06' + '\x0a\x02\0\0\0\x02\x01\x001234';
const ping = Buffer.from('\x04\x07\x04PING\0\0', 'latin1');

test.each([
  ['push-pull', 'PUSH', []],
  ['pub-sub', 'PUB', ['key']],
])('ZMTP, %s', async (pattern, type, envelope) => {
  const message = (first, count) => zmqMessage(...envelope, Buffer.concat([tagHeader(first, [tag]), ramp(count)]));
  const traffic = Buffer.concat([zmqHello(type), message(0, 1), ping, message(1, 30), message(31, 1)]);
  let sent;
  const { port } = await serve((socket) => socket.resume().end(sent));
  const options = {
    address: `127.0.0.1:${port}`,
    pattern,
    connectSeconds: 60,
    format: 'cf32_le',
    channels: 1,
    length: 8,
  };
  const read = (bytes) => ((sent = bytes), joined(readZmq(options)));
  expect((await read(traffic)).re[0]).toHaveLength(32);
  const isRefusal = ({ cause }) => cause instanceof ProtocolError || cause?.syscall;
  expect(await fuzz(traffic, 1000, read, isRefusal)).toEqual(both);
});
