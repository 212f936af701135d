import { writeTcp } from '../../src/api-node.js';
import { defineBlock, InputError, limits, param } from '../../src/api.js';
import { tcpParams } from '../shared/tcp-params.js';
import { sampleSink } from './shared/sample-sink.node.js';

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
  ...sampleSink,
  shape({ streams }, { channels }) {
    if (channels && streams && channels !== streams) {
      throw new InputError(`\`channels\` is ${channels}, but the signal has ${streams} streams`);
    }
  },
  setup: (context) => writeTcp(context.params, context),
});
