import { atRate, defineBlock, InputError, rateFields } from '../../../src/api.js';
import { checkRate, neededSamples, rateParams, synchronizing } from '../shared/common.js';
import { Rows } from '../shared/rows.js';
import { bandwidthParam } from '../shared/window.js';
import { Sampler } from './sampler.js';

/** Below this, even the doubled rate leaves the line too near its own image. */
const fewestSamples = 1.25;

/** Sums of squares of larger values could overflow. */
const largestValue = 1e16;

export const timingBandwidth = 0.002;

export const symbolSync = defineBlock({
  ...synchronizing,
  type: 'symbol-sync',
  summary: 'Recovers the symbol clock, and gives one sample a symbol.',
  doc: `The clock's phase at sample n is arg Σ w[k − n]·|x[k]|²·exp(−2πj·(k − n)/S), with w a triangle that reaches 1/(3B) symbols to either
side (Oerder and Meyr). x is interpolated wherever that phase is 0. S is itself measured, within 1% of what is stated.

It stands after \`matched-filter\`, and needs no particular level, carrier or constellation. The line in |x|² fades with the pulse's
rolloff, so below 0.35 lower B with the rolloff's square. Each stream has its own clock.`,
  params: { ...rateParams, bandwidth: bandwidthParam(timingBandwidth) },
  uses: rateFields,
  gives: ['signal', 'samplesPerSymbol', 'samplesBeforeSync'],
  mayGive: ['sampleRateHz', 'noisePower'],
  willGive: () => [],
  check: checkRate,
  theory: ({ pulse }, { samplesPerSymbol = pulse?.samplesPerSymbol }) =>
    pulse?.matched && samplesPerSymbol === pulse.samplesPerSymbol
      ? { pulse: undefined, needsTiming: false }
      : undefined,
  begin(frame, { params, kernels }) {
    const samples = neededSamples(params, frame);
    if (samples < fewestSamples) {
      throw new InputError(
        `it needs ${fewestSamples} samples a symbol or more, not ${samples}; decimate less before it`,
      );
    }
    const newSampler = () => new Sampler(kernels, samples, params.bandwidth);
    return { samples, rows: new Rows(frame.signal, kernels, newSampler, largestValue) };
  },
  process(frame, context) {
    const { samples, rows } = context.carry;
    const signal = rows.push(frame.signal, context);
    return { signal, ...atRate(frame, 1 / samples), samplesPerSymbol: 1, samplesBeforeSync: samples };
  },
});
