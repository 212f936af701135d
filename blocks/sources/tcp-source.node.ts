import { readTcp } from '../../src/api-node.js';
import { defineBlock, limits, param } from '../../src/api.js';
import { tcpParams } from '../shared/tcp-params.js';

export const tcpSource = defineBlock({
  type: 'tcp-source',
  kind: 'source',
  summary: "Receives samples over TCP, as from GNU Radio's TCP Sink.",
  doc: `The stream is bare samples with no header, scaled and interleaved as in \`recording\`.

\`signal\` is 1×channels×length. The socket is read only as fast as the graph works, so a fast sender is held back and
nothing is dropped. The run ends, after a last short frame, when the peer closes.`,
  params: {
    ...tcpParams,
    channels: param.integer({
      default: 1,
      min: 1,
      max: limits.antennas,
      description: "Interleaved channels: GNU Radio's vector length.",
    }),
    length: param.integer({ default: 4096, min: 1, max: limits.frameSamples, description: 'Sample times a frame.' }),
    signalPower: param.number({
      optional: true,
      min: 0,
      description: 'The mean power of the samples, for blocks that are set relative to it.',
    }),
  },
  gives: ['signal', 'streamStart'],
  mayGive: ['signalPower'],
  willGive: ({ signalPower }) => (signalPower === undefined ? [] : ['signalPower']),
  shape: (_input, { channels, length }) => ({ carriers: 1, streams: channels, length }),
  async *stream(context) {
    const { signalPower } = context.params;
    let streamStart = 0;
    for await (const signal of readTcp(context.params, context)) {
      yield { signal, streamStart, ...(signalPower !== undefined && { signalPower }) };
      streamStart += signal.shape[2];
    }
  },
});
