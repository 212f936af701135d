import { defineBlock, InputError, param, perStream } from '../../../src/api.js';
import { checkLists, impairment, isZero } from '../shared/levels.js';
import { wanderPhase } from './kernel.js';

export const phaseNoise = defineBlock({
  ...impairment,
  type: 'phase-noise',
  summary: 'An oscillator whose phase wanders: a Wiener process.',
  doc: `y[t] = x[t]·exp(jφ[t]), with φ[t] = φ[t−1] + w[t] and w Gaussian with the standard deviation σ = \`stepDeg\`. The phase
is 0 one step before each frame, where the channel was measured, so φ[t] has the variance (t + 1)·σ². An oscillator turns
all carriers alike. A 3 dB linewidth of Δf at the sample rate fs has σ = √(2π·Δf/fs) radians. 0 is off.`,
  params: {
    stepDeg: param.numbers({
      default: 1,
      unit: '°',
      min: 0,
      max: 360,
      usual: [0, 10],
      description: 'σ, the standard deviation of the step from one sample to the next.',
    }),
    shared: param.boolean({ default: false, description: 'One oscillator for all streams, instead of one for each.' }),
    continuous: param.boolean({ default: false, description: 'The phase wanders on from frame to frame.' }),
  },
  needs: ['signal'],
  gives: ['signal'],
  stateful: ({ continuous }) => continuous,
  keepsFrames: false,
  check({ stepDeg, shared }) {
    if (shared && Array.isArray(stepDeg))
      throw new InputError('a `shared` oscillator has one `stepDeg`; give one value, or turn `shared` off');
  },
  shape: checkLists,
  setup: () => ({ phases: [] as number[] }),
  reconfigure: ({ state }) => state,
  process({ signal }, { params: { stepDeg, shared, continuous }, state, kernels, random }) {
    if (isZero(stepDeg)) return { signal };
    const steps = perStream(stepDeg, shared ? 1 : signal.shape[1], 'stepDeg').map((degrees) => degrees / 360);
    const wandered = wanderPhase(
      kernels,
      signal,
      steps.map((_, i) => state.phases[i] ?? 0),
      steps,
      random,
    );
    if (continuous) state.phases = [...wandered.phases];
    return { signal: wandered.signal };
  },
});
