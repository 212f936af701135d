import { defineBlock, fromDb, InputError, param } from '../../src/api.js';

export const sum = defineBlock({
  kind: 'merge',
  type: 'sum',
  category: 'channel',
  summary: 'Adds the signals of two or more branches: a wanted one and its interferers.',
  doc: `y = y₁ + √g·(y₂ + y₃ + …), where y₁ is the branch that \`connect\` leads here first. All else comes from that
branch, so the receiver is told nothing of the others. Bursts must have the same K×streams×T. Streams are added sample
by sample, however each is cut. The sum ends with the shortest branch. In a pipe: \`sum({ gainDb }, { with: interferer })\`.`,
  params: {
    gainDb: param.number({
      default: 0,
      unit: 'dB',
      min: -200,
      max: 200,
      usual: [-40, 20],
      description: 'g, the power gain of every branch but the first.',
    }),
  },
  needs: ['signal'],
  uses: ['sampleRateHz'],
  before: ['estimate'],
  gives: ['signal'],
  checkBranches(shapes) {
    for (const axis of ['carriers', 'streams', 'length'] as const) {
      const sizes = shapes.flatMap((shape) => shape[axis] ?? []);
      if (sizes.some((size) => size !== sizes[0])) {
        const remedy = axis === 'streams' ? 'a channel with the same `antennas`' : `the same \`${axis}\``;
        throw new InputError(`its branches differ in ${axis}, ${sizes.join(' against ')}; give each ${remedy}`);
      }
    }
  },
  combine([wanted, ...others], { params, kernels }) {
    const other = others.find(
      ({ sampleRateHz: rate }) => rate && Math.abs(rate / (wanted.sampleRateHz ?? rate) - 1) > 1e-9,
    );
    if (other) {
      throw new InputError(
        `its branches differ in rate, ${wanted.sampleRateHz} Hz against ${other.sampleRateHz} Hz; \`resample\` one`,
      );
    }
    const amplitude = Math.sqrt(fromDb(params.gainDb));
    return { signal: others.reduce((total, { signal }) => kernels.add(total, signal, amplitude), wanted.signal) };
  },
});
