import { writeZmq, zmqAddress } from '../../src/api-node.js';
import { defineBlock, param } from '../../src/api.js';
import { checkSentChannels, sentChannels, timeoutSeconds } from '../shared/tcp-params.js';
import { zmqParams } from '../shared/zmq-params.js';
import { sampleSink } from './shared/sample-sink.node.js';

export const zmqSink = defineBlock({
  type: 'zmq-sink',
  kind: 'sink',
  summary: "Sends the signal over ZeroMQ, as to GNU Radio's ZMQ PULL, SUB or REQ Source.",
  doc: `Messages hold samples that are scaled and interleaved as in \`record\`.

The graph runs only as fast as its peers read. \`push-pull\` and \`req-rep\` wait for their one peer, and end when it has
every sample. \`pub-sub\` waits \`connectSeconds\` for a first subscriber, then goes on with any number, and says how many
samples nobody heard. The result has \`samples\` (sample times), \`channels\` and \`clipped\` (I and Q values).`,
  params: {
    ...zmqParams(true),
    timeoutSeconds: timeoutSeconds(120),
    channels: sentChannels,
    tags: param.boolean({
      default: false,
      description: "Sends the header that GNU Radio's source expects when its Pass Tags is on.",
    }),
  },
  ...sampleSink,
  check: (params) => void zmqAddress(params),
  shape: checkSentChannels,
  setup: (context) => writeZmq(context.params, context),
});
