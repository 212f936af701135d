import { writeTcp } from '../../src/api-node.js';
import { defineBlock, InputError, limits, param } from '../../src/api.js';
import { tcpParams } from '../shared/tcp-params.js';

export const tcpSink = defineBlock({
  type: 'tcp-sink',
  kind: 'sink',
  summary: "Sends the signal over TCP, as to GNU Radio's TCP Source.",
  doc: `The stream is bare samples with no header, scaled and interleaved as in \`record\`.

The graph waits for the peer to connect and then runs only as fast as the peer reads, so nothing is dropped. A peer
that closes early fails the run. The result has \`samples\` (sample times), \`channels\` and \`clipped\` (I and Q values).`,
  params: {
    ...tcpParams,
    channels: param.integer({
      optional: true,
      min: 1,
      max: limits.antennas,
      description: 'The channels that the peer expects. If stated, a signal with another number of streams is refused.',
    }),
  },
  needs: ['signal'],
  stateful: true,
  shape({ streams }, { channels }) {
    if (channels && streams && channels !== streams) {
      throw new InputError(`\`channels\` is ${channels}, but the signal has ${streams} streams`);
    }
  },
  setup: (context) => writeTcp(context.params, context),
  start: () => ({ samples: 0, channels: 0, clipped: 0 }),
  async add(tally, { signal }, { state: writer }) {
    await writer.write(signal);
    Object.assign(tally, { samples: writer.samples, channels: signal.shape[1], clipped: writer.clipped });
  },
  flush: (_tally, { state: writer }) => writer.end(),
  close: ({ state: writer }) => writer.close(),
  result: (tally) => ({ ...tally }),
});
