import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, map, take, tap, zip } from 'rxjs';
import { awgn, defineBlock, direct, errors, nope, symbols } from 'rxsdr';
import { tcpSource } from 'rxsdr/node';
import { expect, onTestFinished, test } from 'vitest';

test.each([
  ['frames', (source) => source('a').pipe(awgn({ snrDb: 0 }))],
  ['values that are no frames', (source) => source('a').pipe(map(({ index }) => index))],
  ['a source that starts late', (source) => concat(source('a').pipe(take(2)), source('b')).pipe(map(() => 0))],
  ['two sources in a zip', (source) => zip(source('a'), source('b'))],
])('a loop over %s holds the sources back', async (_, pipeOf) => {
  const made = { a: 0, b: 0 };
  let taken = 0;
  for await (const _value of pipeOf((name) => symbols({}, { name }).pipe(tap(() => made[name]++)))) {
    await sleep(1);
    expect(Math.max(made.a, made.b)).toBeLessThanOrEqual(++taken);
    if (taken === 8) break;
  }
  expect(taken).toBe(8);
});

test('a loop ends with the pipe, and throws its fault', async () => {
  const read = async (values) => {
    const all = [];
    for await (const value of values) all.push(value);
    return all;
  };
  expect((await read(symbols().pipe(take(3)))).map(({ index }) => index)).toEqual([0, 1, 2]);
  expect(await read(symbols().pipe(take(3), awgn({ snrDb: 30 }), direct(), errors()))).toMatchObject([{ symbols: 3 }]);
  await expect(read(symbols().pipe(nope()))).rejects.toThrow('needs the field `channel`');
});

test('after `break` the blocks have closed, and so does the socket', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const hungUp = once(server, 'connection').then(([socket]) => {
    socket
      .on('error', () => {})
      .resume()
      .write(Buffer.alloc(1 << 16));
    return new Promise((resolve) => socket.on('close', resolve));
  });
  let closed = false;
  const close = async () => void (closed = await sleep(5, true));
  const slow = defineBlock({ type: 'slow', summary: '', needs: [], gives: [], process: () => ({}), close });
  for await (const _frame of tcpSource({ host: '127.0.0.1', port: server.address().port }).pipe(slow())) break;
  expect(closed).toBe(true);
  await hungUp;
});
