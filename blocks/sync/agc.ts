import { defineBlock, param } from '../../src/api.js';
import { checkRate, rateInputs, rateParams, statedSamples, synchronizing } from './shared/common.js';
import { Leveller } from './shared/gain/gain-tracker.js';
import { Rows } from './shared/rows.js';
import { bandwidthParam, reachOf } from './shared/window.js';

export const agc = defineBlock({
  ...synchronizing,
  type: 'agc',
  summary: 'Automatic gain control: holds each stream at one mean power.',
  doc: `y[n] = x[n]·√(P/p[n]), where p is the mean of |x|² over a triangle centred on n, which reaches 1/(3B) symbols to either side.
Where nothing states the symbol rate, a sample counts as a symbol. So the gain is right from the first sample, and again one reach
after a jump of any size. Silence stays silence. \`noisePower\` and \`channel\` no longer hold after it.`,
  params: {
    power: param.number({
      optional: true,
      min: 1e-20,
      max: 1e20,
      usual: [0.01, 10],
      description: "P; by default the frame's `signalPower`, or else 1.",
    }),
    bandwidth: bandwidthParam(0.001),
    ...rateParams,
  },
  uses: [...rateInputs, 'signalPower'],
  gives: ['signal', 'signalPower'],
  drops: ['noisePower', 'channel'],
  bypass: true,
  check: checkRate,
  theory: ({ signalPower }, { power = signalPower }) => (power === signalPower ? { needsCarrier: true } : undefined),
  begin(frame, { params, kernels }) {
    const reach = reachOf(params.bandwidth) * (statedSamples(params, frame) ?? 1);
    return new Rows(frame.signal, kernels, () => new Leveller(kernels, reach));
  },
  process({ signal, signalPower = 1 }, context) {
    const { power = signalPower } = context.params;
    for (const leveller of context.carry.stages) leveller.power = power;
    return { signal: context.carry.push(signal, context), signalPower: power };
  },
});
