import { writeTcp } from '../../src/api-node.js';
import { defineBlock } from '../../src/api.js';
import { checkSentChannels, sentChannels, tcpParams } from '../shared/tcp-params.js';
import { sampleSink } from './shared/sample-sink.node.js';

export const tcpSink = defineBlock({
  type: 'tcp-sink',
  kind: 'sink',
  summary: "Sends the signal over TCP, as to GNU Radio's TCP Source.",
  doc: `The stream is bare samples with no header, scaled and interleaved as in \`record\`.

The graph waits for the peer to connect and then runs only as fast as the peer reads, so nothing is dropped. A peer
that closes early fails the run. The result has \`samples\` (sample times), \`channels\` and \`clipped\` (I and Q values).`,
  params: { ...tcpParams, channels: sentChannels },
  ...sampleSink,
  shape: checkSentChannels,
  setup: (context) => writeTcp(context.params, context),
});
