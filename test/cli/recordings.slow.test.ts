import { linkSync, openSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { rxsdr, startRxsdr } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';
import { counting, freePort, metadata, ramp, readAll, sha512, writeChain, writePair } from '../support/recordings.js';

const standardInput = { type: 'recording', path: '-', format: 'cf32_le', length: 100 };
const record = (path) => ({ type: 'record', path });
const patient = { timeout: 60_000 };
const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function start(...args) {
  const started = startRxsdr(['run', ...args]);
  started.child.stdin.on('error', () => {});
  onTestFinished(() => void started.child.kill('SIGKILL'));
  return started;
}

test('odd pieces on standard input come out whole on standard output, with nothing else there', async () => {
  const { child, done } = start(writeChain(scratchFolder(), { source: standardInput, sink: record('-') }), '--json');
  const pieces = [];
  child.stdout.on('data', (piece) => pieces.push(piece));
  const bytes = ramp(333);
  child.stdin.write(bytes.subarray(0, 801));
  await expect.poll(() => pieces.length, patient).toBeGreaterThan(0);
  for (let at = 801; at < bytes.length; at += 67) await sleep(2, child.stdin.write(bytes.subarray(at, at + 67)));
  child.stdin.end('cut');
  const { status, stderr } = await done;
  expect(status).toBe(0);
  expect(Buffer.concat(pieces)).toEqual(bytes);
  expect(stderr).toMatch(/last sample of standard input is cut off after 3 of its 8 bytes/);
});

test('a reader that stalls holds back the program that feeds the pipe', async () => {
  const source = { ...standardInput, length: 4096 };
  const { child, done } = start(writeChain(scratchFolder(), { source, sink: record('-') }));
  child.stdout.removeAllListeners('data').pause();
  let sent = 0;
  const send = () => (sent++ < 64 ? child.stdin.write(Buffer.alloc(2 ** 20), send) : child.stdin.end());
  send();
  await expect.poll(() => child.stdout.readableLength, patient).toBeGreaterThan(0);
  await sleep(700);
  expect(sent).toBeLessThan(8);
  expect((await buffer(child.stdout)).length).toBe(2 ** 26);
  expect((await done).status).toBe(0);
});

test.each(['a.sigmf-meta', 'a.sigmf'])('Ctrl-C in a run without end leaves %s valid', async (name) => {
  const folder = scratchFolder();
  const source = { type: 'symbols', users: 3, length: 7 };
  const { child, done } = start(writeChain(folder, { source, sink: record(name) }, { stop: { frames: 1e12 } }));
  await expect.poll(() => sizeOf(join(folder, name.replace(/meta$/, 'data'))), patient).toBeGreaterThan(4000);
  child.kill('SIGINT');
  expect((await done).status).toBe(130);
  const { channels, samples, warnings } = await readAll(join(folder, name));
  expect([channels, samples % 7, warnings]).toEqual([3, 0, []]);
  expect(readFileSync(join(folder, name), 'latin1')).toContain('core:sha512');
});

test('Ctrl-C while standard input is silent keeps every sample that had come', async () => {
  const folder = scratchFolder();
  const { child, done } = start(writeChain(folder, { source: standardInput, sink: record('a.sigmf-meta') }));
  child.stdin.write(ramp(200));
  await expect.poll(() => sizeOf(join(folder, 'a.sigmf-data')), patient).toBe(1600);
  child.kill('SIGINT');
  expect((await done).status).toBe(130);
  expect((await readAll(join(folder, 'a.sigmf-meta'))).re).toEqual([counting(200)]);
  expect(readFileSync(join(folder, 'a.sigmf-meta'), 'utf8')).toContain(sha512(ramp(200)));
});

test('Ctrl-C ends a run whose reader on standard output has stalled', async () => {
  const blocks = { source: { type: 'symbols', length: 2 ** 20 }, sink: record('-') };
  const { child, printed } = start(writeChain(scratchFolder(), blocks, { stop: { frames: 1e12 } }));
  child.stdout.removeAllListeners('data').pause();
  await expect.poll(() => child.stdout.readableLength, patient).toBeGreaterThan(0);
  child.kill('SIGINT');
  await expect.poll(() => child.exitCode, patient).toBe(130);
  await expect.poll(() => printed.stderr, patient).toMatch(/stalled, and misses the last samples/);
});

test('Ctrl-C ends a run whose TCP peer has stalled', async () => {
  const server = createServer({ pauseOnConnect: true });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const blocks = {
    source: { type: 'symbols', length: 65536 },
    sink: { type: 'tcp-sink', port: server.address().port },
  };
  const { child, done } = start(writeChain(scratchFolder(), blocks, { stop: { frames: 1e12 } }));
  const socket = await new Promise((resolve) => server.once('connection', resolve));
  onTestFinished(() => void (socket.destroy(), server.close()));
  await sleep(500);
  child.kill('SIGINT');
  expect((await done).status).toBe(130);
});

test('Ctrl-C ends a run whose TCP peer never comes', async () => {
  const folder = scratchFolder();
  const blocks = {
    source: { type: 'symbols' },
    copy: record('a.cf32'),
    sink: { type: 'tcp-sink', port: await freePort(), listen: true },
  };
  const { child, done } = start(writeChain(folder, blocks, { connect: ['source -> copy', 'source -> sink'] }));
  await expect.poll(() => sizeOf(join(folder, 'a.cf32')), patient).toBe(8);
  child.kill('SIGINT');
  expect((await done).status).toBe(130);
});

test('an output never overwrites the input: not by the other half of a pair, a link or a redirection', async () => {
  const folder = scratchFolder();
  const meta = JSON.stringify(metadata());
  const data = writePair(folder, 'a', meta, ramp(4)).replace(/meta$/, 'data');
  symlinkSync('a.sigmf-data', join(folder, 'soft.sigmf-data'));
  linkSync(data, join(folder, 'hard.cf32'));
  for (const [input, output] of [
    ['a.sigmf-meta', 'a.sigmf-data'],
    ['a.sigmf-meta', 'soft.sigmf-meta'],
    ['a.sigmf-meta', 'hard.cf32'],
    ['hard.cf32', 'a.sigmf-meta'],
    ['-', 'hard.cf32'],
  ]) {
    const graph = writeChain(folder, { source: { ...standardInput, path: input }, sink: record(output) });
    const { status, stderr } = await rxsdr(['run', graph], { stdio: [openSync(data), 'pipe', 'pipe'] });
    expect([status, stderr], output).toEqual([2, expect.stringMatching(/overwrit/)]);
    expect([readFileSync(data), readFileSync(join(folder, 'a.sigmf-meta'), 'utf8')]).toEqual([ramp(4), meta]);
  }
});

test('a faulty input is refused before the output is touched', async () => {
  const folder = scratchFolder();
  writePair(folder, 'a', metadata({ 'core:sha512': sha512('') }), ramp(4));
  writeFileSync(join(folder, 'out.cf32'), ramp(1));
  const graph = writeChain(folder, { source: { type: 'recording', path: 'a.sigmf-meta' }, sink: record('out.cf32') });
  expect(await rxsdr(['run', graph])).toMatchObject({ status: 2, stderr: expect.stringMatching(/checksum/) });
  expect(readFileSync(join(folder, 'out.cf32'))).toEqual(ramp(1));
});
