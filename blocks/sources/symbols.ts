import { constellationOf, defineBlock, limits, modulations, param } from '../../src/api.js';

export const symbols = defineBlock({
  kind: 'source',
  type: 'symbols',
  summary: 'Random symbols from each user.',
  doc: `x is drawn uniformly from the constellation, with mean |x|² equal to \`power\`. QAM has the Gray labels of
3GPP TS 38.211. Gives K×U×T symbols in each frame, without end.`,
  params: {
    users: param.integer({
      default: 1,
      min: 1,
      max: limits.users,
      usual: [1, 128],
      description: 'U, the number of users.',
    }),
    modulation: param.choice(modulations, { default: 'qpsk', description: 'The constellation.' }),
    length: param.integer({ default: 1, min: 1, usual: [1, 256], description: 'T, the symbol times on one channel.' }),
    carriers: param.integer({ default: 1, min: 1, usual: [1, 64], description: 'K, each with a channel of its own.' }),
    power: param.number({ default: 1, min: 1e-20, max: 1e20, usual: [0.1, 10], description: 'Ex, the mean of |x|².' }),
  },
  gives: ['symbols', 'signal', 'signalPower', 'modulation'],
  shape: (_, { carriers, users, length }) => ({ carriers, users, streams: users, length }),
  theory: (_, { users, modulation, power }) => ({
    users,
    modulation,
    signalPower: power,
    told: { signalPower: power, noisePower: 0 },
  }),
  setup: ({ params }) => constellationOf(params.modulation, params.power),
  generate(_, { params: { carriers, users, length, power }, state: constellation, kernels, random }) {
    const sent = kernels.drawSymbols([carriers, users, length], constellation, random);
    return { symbols: sent, signal: sent.values, signalPower: power, modulation: constellation.modulation };
  },
});
