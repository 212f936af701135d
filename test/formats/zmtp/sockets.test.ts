import { once } from 'node:events';
import { connect } from 'node:net';
import { take } from 'rxjs';
import { readZmq, writeZmq, zmqSource } from 'rxsdr/node';
import { expect, test, vi } from 'vitest';
import { heardFrom, serve, tagHeader, zmqHello, zmqMessage, zmqPeer } from '../../support/radios.js';
import { counting, freePort, joined, ramp, signalOf } from '../../support/recordings.js';

const endpoint = async (more) => ({
  address: `tcp://127.0.0.1:${await freePort()}`,
  pattern: 'push-pull',
  connectSeconds: 60,
  format: 'cf32_le',
  channels: 1,
  length: 4096,
  ...more,
});

const hear = async (type, onReady, params = {}, through?) =>
  heardFrom(zmqSource, { ...(await zmqPeer(type, onReady)), ...params }, through);

test.each([
  ['push-pull', true, {}],
  ['push-pull', false, { tags: true }],
  ['pub-sub', true, { key: 'iq', tags: true }],
  ['pub-sub', false, {}],
  ['req-rep', true, {}],
  ['req-rep', false, { tags: true }],
])('%s reaches its own source, with the sink bound: %s, %o', async (pattern, bind, more) => {
  const options = await endpoint({ pattern, channels: 2, ...more });
  const writer = writeZmq({ ...options, bind });
  const received = joined(readZmq({ ...options, bind: !bind }));
  await writer.write(signalOf([counting(5000), counting(5000, 9)]));
  await writer.write(signalOf([[5001], [5009]]));
  await writer.end();
  expect((await received).re).toEqual([counting(5001), counting(5001, 9)]);
});

test('tags are read past, and a jump in their index is counted as a loss', async () => {
  const tag = '\x02\0\x07rx_time' + '\x0c\0\0\0\x02\x0b12345678\x0412345678' + '\x01';
  const messages = [
    [0, [tag, tag]],
    [3, []],
    [106, [tag]],
  ].map(([first, tags]) => zmqMessage('key', Buffer.concat([tagHeader(first, tags), ramp(3, first)])));
  const { re, warnings } = await hear('PUB', (socket) => socket.end(Buffer.concat(messages)), { pattern: 'pub-sub' });
  expect(re).toEqual([0, 1, 2, 3, 4, 5, 106, 107, 108]);
  expect(warnings).toEqual([expect.stringMatching(/^100 samples are lost/)]);
});

test('samples that do not fill a frame go on when the peer pauses', async () => {
  const { re } = await hear('PUSH', (socket) => socket.write(zmqMessage(ramp(3))), {}, take(1));
  expect(re).toEqual([1, 2, 3]);
});

test.each([
  ['goes quiet', (socket) => socket.write(zmqMessage(ramp(2))), /sent nothing for 0.4 s; .*`timeoutSeconds`/],
  [
    'is cut off',
    (socket) => socket.end(Buffer.concat([zmqMessage(ramp(2)), Buffer.of(0, 16, 1)])),
    /middle of a message/,
  ],
  [
    'claims a vast message',
    (socket) => socket.write(Buffer.concat([zmqMessage(ramp(2)), Buffer.alloc(9, 2)])),
    /over 512 MiB/,
  ],
])('a peer that %s is named, after the samples that came', async (_what, onReady, message) => {
  expect(await hear('PUSH', onReady, { timeoutSeconds: 0.4 })).toMatchObject({
    re: [1, 2],
    error: expect.stringMatching(message),
  });
});

test.each([
  [zmqHello('PUB'), /is a PUB socket, not PUSH; set `pattern` to pub-sub/],
  [zmqHello('PULL'), /it must be the sender/],
  [zmqHello('PUSH', 'CURVE'), /asks for CURVE security/],
  [ramp(100), /does not speak ZeroMQ/],
])('a peer of another kind is named (%#)', async (hello, message) => {
  const { port } = await serve((socket) => socket.write(hello));
  expect((await heardFrom(zmqSource, { address: `127.0.0.1:${port}` })).error).toMatch(message);
});

test('a bound socket outlasts a visitor that is no peer', async () => {
  const options = await endpoint();
  const warn = vi.fn();
  const writer = writeZmq({ ...options, bind: true }, { warn });
  await vi.waitFor(async () => {
    const visitor = connect(Number(options.address.split(':')[2]), '127.0.0.1');
    await once(visitor.resume().end('hello, anyone there?'), 'close');
  });
  const received = joined(readZmq({ ...options, bind: false }));
  await writer.write(signalOf([[7]]));
  await writer.end();
  expect((await received).re).toEqual([[7]]);
  expect(warn).toHaveBeenCalledWith(expect.stringMatching(/does not speak ZeroMQ/));
});

test('a publisher that nobody hears ends, and says how much went unheard', async () => {
  const warn = vi.fn();
  const writer = writeZmq(await endpoint({ pattern: 'pub-sub', bind: true, connectSeconds: 0 }), { warn });
  for (let i = 0; i < 3; i++) await writer.write(signalOf([counting(10)]));
  await writer.end();
  expect(warn).toHaveBeenLastCalledWith(expect.stringMatching(/^30 samples were lost in all: no subscriber/));
});

test.each([
  ['stalls', (socket) => socket.pause(), /has taken nothing for 0.3 s/],
  ['goes away', (socket) => socket.destroy(), /the other end has closed/],
])('a receiver that %s fails the writer', async (_what, onReady, message) => {
  const writer = writeZmq(await endpoint({ ...(await zmqPeer('PULL', onReady)), bind: false, timeoutSeconds: 0.3 }));
  const signal = signalOf([counting(2 ** 16)]);
  const sending = async () => {
    for (;;) await writer.write(signal);
  };
  await expect(sending()).rejects.toThrow(message);
  await writer.close();
});

test.each([
  [{ address: 'ipc:///tmp/iq' }, /must be TCP with a port/],
  [{ address: 'tcp://*:5555' }, /only `bind: true`/],
  [{ address: 'tcp://127.0.0.1:5555', key: 'iq' }, /only for the pattern `pub-sub`/],
])('%o is refused at the call', (params, message) => expect(() => zmqSource(params)).toThrow(message));
