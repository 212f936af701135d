import { openRecording, sampleFormats } from '../../src/api-node.js';
import { defineBlock, limits, param } from '../../src/api.js';

export const recording = defineBlock({
  type: 'recording',
  kind: 'source',
  summary: 'Streams samples from SigMF, WAV, raw IQ, a .npy, .npz or .mat array, or standard input.',
  doc: `x = (n − z) / 2^(bits−1) for a stored integer n, where z is 2^(bits−1) if it is unsigned and 0 if not.
Floats, and the values of arrays, are taken as they are.

\`signal\` is 1×channels×length. The last frame may be shorter, and the run ends after it. The streams of a SigMF
collection become channels. In an array the shorter axis is taken for the antennas.`,
  params: {
    path: param.path({ description: 'The file, or `-` for standard input.' }),
    format: param.choice(sampleFormats, {
      optional: true,
      description: 'How raw samples are stored, if the extension does not say.',
    }),
    channels: param.integer({
      optional: true,
      min: 1,
      max: limits.antennas,
      description: 'Interleaved channels of raw IQ, which has 1 unless stated. Any other file must have this many.',
    }),
    length: param.integer({ default: 4096, min: 1, max: limits.frameSamples, description: 'Sample times a frame.' }),
    variable: param.text({ optional: true, description: 'The array in a .mat or .npz file that has several.' }),
    antennaAxis: param.integer({
      optional: true,
      min: 0,
      description: "The array's axis of antennas, from 0, if it is not the shorter one.",
    }),
    iq: param.boolean({
      optional: true,
      description: 'Whether the numbers of a real array, or the channels of a WAV file, pair up as I and Q.',
    }),
    member: param.text({ optional: true, description: 'One recording out of a SigMF archive or collection.' }),
    checksum: param.boolean({ default: true, description: "Checks SigMF's checksums before the run." }),
    signalPower: param.number({
      optional: true,
      min: 0,
      description:
        'The mean power of the samples, for blocks that are set relative to it. `rxsdr inspect` measures it.',
    }),
  },
  gives: ['signal', 'streamStart'],
  mayGive: ['signalPower'],
  willGive: ({ signalPower }) => (signalPower === undefined ? [] : ['signalPower']),
  load: (params) => openRecording(params.path, params),
  reads: (_params, data) => data.files,
  shape: (_input, { length }, { channels, samples = length }) => ({
    carriers: 1,
    streams: channels,
    length: Math.min(length, samples || length),
  }),
  async *stream(context) {
    const { data, params, warn } = context;
    const { length, signalPower } = params;
    for (const warning of data.warnings) warn(warning);
    let streamStart = 0;
    for await (const signal of data.frames(Math.min(length, data.samples || length), context)) {
      yield { signal, streamStart, ...(signalPower !== undefined && { signalPower }) };
      streamStart += signal.shape[2];
    }
  },
});
