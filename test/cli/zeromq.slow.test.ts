// Samples cross ZeroMQ to the real GNU Radio and back, and must not change by a bit.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { rxsdrJson, startRxsdr } from '../support/cli.js';
import { gnuRadio } from '../support/gnuradio.js';
import { lacksPython, scratchFolder } from '../support/machine.js';
import { freePort, writeChain } from '../support/recordings.js';

// Two channels of a length that fills no whole frame or message.
const samples = 200_003;
const bytes = Buffer.from(Float32Array.from({ length: 4 * samples }, (_, n) => 0.9 * Math.sin(n * n)).buffer);

const cases = [
  ['push-pull', 'push_sink', 'pull_source'],
  ['pub-sub', 'pub_sink', 'sub_source'],
  ['req-rep', 'rep_sink', 'req_source'],
].flatMap(([pattern, sink, source]) => [false, true].map((tags) => ({ pattern, sink, source, tags })));

/** A tag with each kind of value that GNU Radio can serialize. */
const tagged = `import pmt
values = [pmt.PMT_T, pmt.PMT_NIL, pmt.intern('text'), pmt.from_long(-5), pmt.from_long(2**40), pmt.from_uint64(7),
    pmt.from_double(0.5), pmt.from_complex(1j), pmt.to_pmt((3, 0.25)), pmt.to_pmt([1, 'a']), pmt.to_pmt({'a': 1, 'b': {'c': 2.0}}),
    *(getattr(pmt, f'init_{kind}vector')(3, [1, 2, 3]) for kind in 'u8 s8 u16 s16 u32 s32 u64 s64 f32 f64 c32 c64'.split())]
tags = [gr.python_to_tag([5000 * i, pmt.intern('key'), value, pmt.PMT_F]) for i, value in enumerate(values)]
source = blocks.vector_source_c(np.fromfile('sent.cf32', 'c8'), False, 2, tags)`;

async function setUp({ pattern, tags }) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'sent.cf32'), bytes);
  const address = `tcp://127.0.0.1:${await freePort()}`;
  const key = pattern === 'pub-sub' && tags ? 'iq' : undefined;
  const received = join(folder, 'received.cf32');
  return {
    folder,
    ours: { address, pattern, channels: 2, connectSeconds: 120 },
    key,
    theirs: `8, 2, '${address}', 100, ${tags ? 'True' : 'False'}, -1${key ? `, '${key}'` : ''}`,
    arrived: () =>
      vi.waitFor(() => expect(existsSync(received) && statSync(received).size).toBe(bytes.length), 100_000),
    expectUnchanged: () => expect(readFileSync(received).equals(bytes)).toBe(true),
  };
}

describe.skipIf(lacksPython('gnuradio.zeromq'))('GNU Radio', () => {
  test.each(cases)('sends over $pattern, tags: $tags', async (options) => {
    const { folder, ours, theirs, arrived, expectUnchanged } = await setUp(options);
    // A publisher drops what it sends before it has a subscriber, and GNU Radio cannot tell when it has one.
    const wait = options.pattern === 'pub-sub' ? 3 : 0;
    const blocks = {
      source: { type: 'zmq-source', ...ours, timeoutSeconds: 0 },
      sink: { type: 'record', path: 'received.cf32' },
    };
    const { done } = startRxsdr(['run', writeChain(folder, blocks)]);
    const sending = gnuRadio(
      folder,
      `from gnuradio import zeromq\n${tagged}\nsink = zeromq.${options.sink}(${theirs})\ntime.sleep(${wait})\nrun(source, sink)\ninput()`,
    );
    await arrived();
    sending.child.stdin.end('\n');
    await sending;
    const { status, stderr } = await done;
    expect([status, stderr.match(/.*lost.*/)]).toEqual([0, null]);
    expectUnchanged();
  });

  test.each(cases)('receives over $pattern, tags: $tags', async (options) => {
    const { folder, ours, key, theirs, expectUnchanged } = await setUp(options);
    const sink = { type: 'zmq-sink', ...ours, key, tags: options.tags };
    // A ZeroMQ source never ends by itself.
    const receiving = `from gnuradio import zeromq
graph, sink = gr.top_block(), blocks.file_sink(16, 'received.cf32')
graph.connect(zeromq.${options.source}(${theirs}), sink)
graph.start()
while sink.nitems_read(0) < ${samples}: time.sleep(0.05)
graph.stop(); graph.wait(); sink.close()`;
    await Promise.all([
      rxsdrJson(['run', writeChain(folder, { source: { type: 'recording', path: 'sent.cf32', channels: 2 }, sink })]),
      gnuRadio(folder, receiving),
    ]);
    expectUnchanged();
  });
});

describe.skipIf(lacksPython('zmq', 'gnuradio'))('ZeroMQ itself', () => {
  test('a slow reader with heartbeats gets the last sample of a run', async () => {
    const { folder, ours, expectUnchanged } = await setUp(cases[0]);
    const source = { type: 'recording', path: 'sent.cf32', channels: 2 };
    await Promise.all([
      rxsdrJson(['run', writeChain(folder, { source, sink: { type: 'zmq-sink', ...ours, bind: false } })]),
      gnuRadio(
        folder,
        `import zmq
pull = zmq.Context().socket(zmq.PULL)
pull.rcvhwm, pull.heartbeat_ivl, pull.heartbeat_timeout = 2, 20, 100_000
pull.bind('${ours.address}')
with open('received.cf32', 'wb') as file:
    while file.tell() < ${bytes.length}: file.write(pull.recv()); time.sleep(0.03)`,
      ),
    ]);
    expectUnchanged();
  });
});
