import { readZmq, zmqAddress } from '../../src/api-node.js';
import { defineBlock } from '../../src/api.js';
import { receivedChannels, timeoutSeconds } from '../shared/tcp-params.js';
import { zmqParams } from '../shared/zmq-params.js';
import { asCuts, cutFields, cutParams } from './shared/cuts.node.js';

export const zmqSource = defineBlock({
  type: 'zmq-source',
  kind: 'source',
  summary: "Receives samples over ZeroMQ, as from GNU Radio's ZMQ PUSH, PUB or REP Sink.",
  doc: `Messages hold samples that are scaled and interleaved as in \`recording\`. GNU Radio's tags are read past.

\`signal\` is 1×channels×length, and shorter where the peer pauses. \`push-pull\` and \`req-rep\` hold a fast sender back.
A publisher does not wait, so with \`pub-sub\` the run says how many samples it lost. The run ends when the peer closes.`,
  params: { ...zmqParams(false), timeoutSeconds: timeoutSeconds(20), channels: receivedChannels, ...cutParams },
  ...cutFields,
  check: (params) => void zmqAddress(params),
  shape: (_input, { channels, length }) => ({ carriers: 1, streams: channels, length }),
  stream: (context) => asCuts(readZmq(context.params, context), () => context.params),
});
