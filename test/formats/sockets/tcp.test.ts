import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { complexArray } from '../../../src/frames/complex-array.js';
import { readTcp, writeTcp } from '../../../src/formats/sockets/tcp.js';
import { counting, freePort, joined, ramp, signalOf } from '../../support/recordings.js';

const link = (port, more = {}) => ({
  host: '127.0.0.1',
  port,
  listen: false,
  connectSeconds: 10,
  format: 'cf32_le',
  channels: 1,
  length: 4096,
  ...more,
});

async function peer() {
  const server = createServer({ allowHalfOpen: true }).listen(0, '127.0.0.1');
  const socket = once(server, 'connection').then(([accepted]) => accepted.on('error', () => {}));
  onTestFinished(() => void (server.close(), socket.then((accepted) => accepted.destroy())));
  await once(server, 'listening');
  return { port: server.address().port, socket };
}

/** Resolves to the count once it has stood still for a while. */
async function settled(count) {
  for (let last = -1; ; await sleep(200)) {
    if (last === count()) return last;
    last = count();
  }
}

const megabyte = complexArray([1, 1, 2 ** 17]);

test.each([true, false])('a writer reaches a reader that listens: %s', async (listen) => {
  const port = await freePort();
  const layout = { format: 'ci16_be', channels: 2, length: 2 };
  const writer = writeTcp(link(port, { ...layout, listen: !listen }));
  const received = joined(readTcp(link(port, { ...layout, listen })));
  const re = [
    [0.5, -0.25, 0.125],
    [-1, 0, 0.75],
  ];
  await writer.write(signalOf(re, re.toReversed()));
  await writer.end();
  expect(await received).toEqual({ re, im: re.toReversed(), lengths: [2, 1] });
});

test('a peer that does not read holds the writer back, and then gets everything', async () => {
  const { port, socket } = await peer();
  const writer = writeTcp(link(port));
  let sent = 0;
  const sending = (async () => {
    for (; sent < 96; sent++) await writer.write(megabyte);
    await writer.end();
  })();
  const accepted = await socket;
  expect(await settled(() => sent)).toBeLessThan(48);
  let received = 0;
  for await (const piece of accepted) received += piece.length;
  await sending;
  expect(received).toBe(96 * 2 ** 20);
});

test('a reader that takes no frames holds the peer back', async () => {
  const { port, socket } = await peer();
  const frames = readTcp(link(port));
  const first = frames.next();
  const accepted = await socket;
  let sent = 0;
  const send = (error) => error || ++sent === 96 || accepted.write(Buffer.alloc(2 ** 20), send);
  send();
  await first;
  expect(await settled(() => sent)).toBeLessThan(48);
  await frames.return();
});

test('a peer that has closed its own direction still gets every sample', async () => {
  const { port, socket } = await peer();
  const writer = writeTcp(link(port));
  const accepted = (await socket).end('hello');
  await sleep(50);
  await writer.write(signalOf([counting(3)], [[-1, -2, -3]]));
  await writer.end();
  expect(await buffer(accepted)).toEqual(ramp(3));
});

test('a peer that goes away fails the writer', async () => {
  const { port, socket } = await peer();
  const writer = writeTcp(link(port));
  await writer.write(signalOf([[1]]));
  (await socket).destroy();
  const sending = async () => {
    for (;;) await writer.write(megabyte);
  };
  await expect(sending()).rejects.toThrow(/cannot write to 127.0.0.1:\d+: the other end has closed/);
  await writer.close();
});

test('a broken connection is not taken for the end of the stream', async () => {
  const { port, socket } = await peer();
  const frames = readTcp(link(port, { length: 2 }));
  const first = frames.next();
  (await socket).write(ramp(3));
  await first;
  (await socket).resetAndDestroy();
  expect([...(await frames.next()).value.re]).toEqual([3]);
  await expect(frames.next()).rejects.toThrow(/broke off/);
});

test('a refused connection and a port in use are named', async () => {
  const refused = readTcp(link(await freePort(), { connectSeconds: 0.2 }));
  await expect(refused.next()).rejects.toThrow(/nothing listens there; start the peer/);
  const { port } = await peer();
  await expect(readTcp(link(port, { listen: true })).next()).rejects.toThrow(/the port is in use/);
});

test('stopping ends the wait for a peer, and frees the port', async () => {
  const port = await freePort();
  const stop = new AbortController();
  const writing = writeTcp(link(port, { listen: true }), { signal: stop.signal }).write(megabyte);
  await sleep(50);
  stop.abort();
  await writing;
  const [error] = await once(connect(port, '127.0.0.1'), 'error');
  expect(error.code).toBe('ECONNREFUSED');
});

test('stopping gives up on a peer that has stalled', async () => {
  const { port } = await peer();
  const stop = new AbortController();
  const writer = writeTcp(link(port), { signal: stop.signal });
  let sent = 0;
  const sending = (async () => {
    for (; !stop.signal.aborted; sent++) await writer.write(megabyte);
  })();
  await settled(() => sent);
  stop.abort();
  await expect(sending.then(() => writer.close())).resolves.toBeUndefined();
});
