import { defineBlock, limits, param } from '../../src/api.js';
import { fadeOnce, propagate, receivedShape } from './shared/propagate.js';

export const rayleigh = defineBlock({
  type: 'rayleigh',
  category: 'channel',
  summary: 'Rayleigh fading, drawn afresh for each frame and carrier.',
  doc: `y = Hx, with H = H̃·diag(√gains) and H̃ of entries CN(0, 1/B). Antennas i and j correlate by c^|i−j|.
Takes K×U×T, gives K×B×T and the K×B×U channel.`,
  params: {
    antennas: param.integer({ min: 1, max: limits.antennas, usual: [1, 256], description: 'B, the receive antennas.' }),
    correlation: param.number({ default: 0, min: 0, max: 1, description: 'c, between neighbouring antennas.' }),
  },
  needs: ['signal'],
  uses: ['gains'],
  before: ['channel', 'estimate'],
  gives: ['signal', 'channel'],
  drops: ['gains'],
  shape: (input, { antennas }) => receivedShape(input, antennas),
  theory: (link, { antennas, correlation }) =>
    link.antennas || link.noisePower || correlation ? undefined : { antennas },
  process(frame, { params: { antennas, correlation }, kernels, random, warn }) {
    fadeOnce(frame, random, warn);
    const [carriers, users] = frame.signal.shape;
    const fading = kernels.gaussian([carriers, antennas, users], 1 / antennas, random);
    return propagate(correlation ? kernels.correlateRows(fading, correlation) : fading, frame, kernels);
  },
});
