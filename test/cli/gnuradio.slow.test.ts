// Samples go to the real GNU Radio and back, and must not change by a bit.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { record, tcpSource } from 'rxsdr/node';
import { describe, expect, test } from 'vitest';
import { rxsdrJson } from '../support/cli.js';
import { gnuRadio } from '../support/gnuradio.js';
import { lacksPython, scratchFolder } from '../support/machine.js';
import { counting, floatBytes, freePort, readAll, writeChain } from '../support/recordings.js';

// Two channels of a length that fills no whole frame, with every bit of float32 in use.
const samples = 20_011;
const bytes = floatBytes(counting(4 * samples).map((n) => 0.9 * Math.sin(n * n)));

function folderWithSamples() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'sent.cf32'), bytes);
  return folder;
}

const run = (folder, source, sink) => rxsdrJson(['run', writeChain(folder, { source, sink })]);
const expectUnchanged = (folder, name) => expect(readFileSync(join(folder, name)).equals(bytes)).toBe(true);

describe.skipIf(lacksPython('gnuradio.network'))('GNU Radio', () => {
  test('files go both ways, with the same channels and the same integer scale', async () => {
    const folder = folderWithSamples();
    const source = { type: 'recording', path: 'sent.cf32', channels: 2 };
    await run(folder, source, { type: 'record', path: 'ours.sigmf-meta' });
    await run(folder, source, { type: 'record', path: 'ours.cs16' });
    await gnuRadio(
      folder,
      `graph = gr.top_block()
split = blocks.deinterleave(8)
graph.connect(blocks.file_source(8, 'ours.sigmf-data'), split)
for channel in range(2): graph.connect((split, channel), blocks.file_sink(8, f'channel{channel}.cfile'))
graph.run()
run(blocks.file_source(2, 'ours.cs16'), blocks.interleaved_short_to_complex(False, False, 32768), blocks.file_sink(8, 'scaled.cfile'))
run(blocks.file_source(8, 'sent.cf32'), blocks.sigmf_sink_minimal(8, 'theirs', 32000, 1e8, 'author', 'text', 'radio', True))`,
    );
    const read = (name, options) => readAll(join(folder, name), options);
    const { re, im } = await read('sent.cf32', { channels: 2 });
    for (const n of [0, 1]) expect(await read(`channel${n}.cfile`)).toMatchObject({ re: [re[n]], im: [im[n]] });
    expect((await read('scaled.cfile')).re).toEqual((await read('ours.cs16')).re);
    await run(folder, { type: 'recording', path: 'theirs.sigmf-meta' }, { type: 'record', path: 'back.cf32' });
    expectUnchanged(folder, 'back.cf32');
  });

  test("tcp-source receives from GNU Radio's TCP Sink as a client", async () => {
    const [folder, port] = [folderWithSamples(), await freePort()];
    // That client tries only once, so the source runs in this process, where it listens before Python has started.
    const received = tcpSource({ port, listen: true, channels: 2 }).pipe(
      record({ path: join(folder, 'received.cf32') }),
    );
    await Promise.all([
      lastValueFrom(received),
      gnuRadio(folder, `run(blocks.file_source(16, 'sent.cf32'), network.tcp_sink(8, 2, '127.0.0.1', ${port}, 1))`),
    ]);
    expectUnchanged(folder, 'received.cf32');
  });

  test("tcp-source receives from GNU Radio's TCP Sink as a server", async () => {
    const [folder, port] = [folderWithSamples(), await freePort()];
    // That server drops samples until it has a client, so it sends the file over and over, and any whole turn will do.
    const sending = `run(blocks.file_source(16, 'sent.cf32', True), network.tcp_sink(8, 2, '127.0.0.1', ${port}, 2))`;
    // In GNU Radio 3.10 it crashes at about one start in ten, before any client has connected.
    const serve = () => gnuRadio(folder, sending).catch(({ signal }) => signal === 'SIGSEGV' && serve());
    void serve();
    const source = { type: 'tcp-source', port, channels: 2, length: samples, connectSeconds: 120 };
    const sink = { type: 'record', path: 'received.cf32' };
    await rxsdrJson(['run', writeChain(folder, { source, sink }, { stop: { frames: 2 } })]);
    expect(readFileSync(join(folder, 'received.cf32')).indexOf(bytes) % 16).toBe(0);
  });

  test.each([true, false])("tcp-sink sends to GNU Radio's TCP Source, with listen: %s", async (listen) => {
    const [folder, port] = [folderWithSamples(), await freePort()];
    const sink = { type: 'tcp-sink', port, listen, channels: 2, connectSeconds: 120 };
    const receiver = `network.tcp_source.tcp_source(16, '127.0.0.1', ${port}, ${listen ? 'False' : 'True'})`;
    await Promise.all([
      run(folder, { type: 'recording', path: 'sent.cf32', channels: 2 }, sink),
      gnuRadio(folder, `run(retry(lambda: ${receiver}), blocks.file_sink(16, 'received.cf32'))`),
    ]);
    expectUnchanged(folder, 'received.cf32');
  });
});
