// Ten times the samples take no more memory.
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { rxsdr } from '../support/cli.js';
import { scratchFolder } from '../support/machine.js';
import { rtlServer, zmqMessage, zmqPeer } from '../support/radios.js';
import { writeChain } from '../support/recordings.js';
import { chunk, fmt, riff } from '../support/wav.js';

const piece = Buffer.alloc(2 ** 16);
const pour = (bytes, mebibytes) => (socket) => Readable.from(Array(16 * mebibytes).fill(bytes)).pipe(socket);

const sources = {
  WAV(mebibytes, folder) {
    const [path, header] = [join(folder, 'a.wav'), riff([fmt(), chunk('data', Buffer.alloc(0), mebibytes * 2 ** 20)])];
    writeFileSync(path, header);
    truncateSync(path, header.length + mebibytes * 2 ** 20);
    return { type: 'recording', path };
  },
  'rtl-tcp': async (mebibytes) => ({ type: 'rtl-tcp', port: (await rtlServer(pour(piece, mebibytes))).port }),
  PUSH: async (mebibytes) => ({ type: 'zmq-source', ...(await zmqPeer('PUSH', pour(zmqMessage(piece), mebibytes))) }),
  PUB: async (mebibytes) => ({
    type: 'zmq-source',
    pattern: 'pub-sub',
    ...(await zmqPeer('PUB', pour(zmqMessage(piece), mebibytes))),
  }),
};

const reporter =
  "--import=data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

async function peakMebibytes(name, mebibytes) {
  const folder = scratchFolder();
  const blocks = {
    source: await sources[name](mebibytes, folder),
    sink: { type: 'zmq-sink', ...(await zmqPeer('PULL')), bind: false },
  };
  const { status, stderr } = await rxsdr(['run', writeChain(folder, blocks)], {
    env: { ...process.env, NODE_OPTIONS: reporter },
  });
  expect(status, stderr).toBe(0);
  return Number(/peak (\d+)/.exec(stderr)[1]) / 1024;
}

// Holding on to the stream would take 288 MiB more; the margin is for the garbage collector's timing.
test.each(Object.keys(sources))('from %s into ZeroMQ', async (name) => {
  const [short, long] = [await peakMebibytes(name, 32), await peakMebibytes(name, 320)];
  expect(long - short).toBeLessThan(128);
});
