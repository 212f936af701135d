import { defineBlock, fromDb, limits, param, perStream } from '../../src/api.js';
import { cyclesPerAntenna } from '../shared/line-array.js';
import { fadeOnce, propagate, receivedShape } from './shared/propagate.js';

export const rician = defineBlock({
  type: 'rician',
  category: 'channel',
  summary: 'A line of sight to a half-wavelength line array, plus Rayleigh fading.',
  doc: `y = Hx, with H = H̃·diag(√gains) and H̃[b, u] = (√κ·exp(jπb·sin θᵤ) + w)/√((κ + 1)·B), where κ = 10^(kFactorDb/10) and w is
CN(0, 1), drawn afresh for each frame and carrier. Takes K×U×T, gives K×B×T and the K×B×U channel.`,
  params: {
    antennas: param.integer({ min: 1, max: limits.antennas, usual: [1, 256], description: 'B, the receive antennas.' }),
    kFactorDb: param.numbers({
      default: 10,
      unit: 'dB',
      min: -300,
      max: 300,
      usual: [-10, 30],
      description: 'The direct power over the scattered: one value, or one for each user.',
    }),
    anglesDeg: param.numbers({
      optional: true,
      unit: '°',
      min: -90,
      max: 90,
      description: "θ, each user's angle from broadside; by default drawn for each frame.",
    }),
    sectorDeg: param.number({
      default: 120,
      unit: '°',
      min: 0,
      max: 180,
      description: 'Drawn angles are uniform over this width, centred on broadside.',
    }),
  },
  needs: ['signal'],
  uses: ['gains'],
  before: ['channel', 'estimate'],
  gives: ['signal', 'channel'],
  drops: ['gains'],
  shape(input, { antennas, kFactorDb, anglesDeg = 0 }) {
    if (input.streams) {
      perStream(kFactorDb, input.streams, 'kFactorDb');
      perStream(anglesDeg, input.streams, 'anglesDeg');
    }
    return receivedShape(input, antennas);
  },
  process(frame, { params: { antennas, kFactorDb, anglesDeg, sectorDeg }, kernels, random, warn }) {
    fadeOnce(frame, random, warn);
    const [carriers, users] = frame.signal.shape;
    const factors = perStream(kFactorDb, users, 'kFactorDb').map(fromDb);
    const scatter = Float32Array.from(factors, (factor) => 1 / Math.sqrt((factor + 1) * antennas));
    const direct = scatter.map((amplitude, user) => amplitude * Math.sqrt(factors[user]));
    const scattered = kernels.scaleColumns(kernels.gaussian([carriers, antennas, users], 1, random), scatter);
    const angles =
      anglesDeg === undefined
        ? factors.map(() => sectorDeg * (random.uniform() - 0.5))
        : perStream(anglesDeg, users, 'anglesDeg');
    return propagate(
      kernels.addPlaneWaves(scattered, Float32Array.from(angles, cyclesPerAntenna), direct),
      frame,
      kernels,
    );
  },
});
