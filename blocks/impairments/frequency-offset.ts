import { defineBlock, mapSamples, param, type ComplexArray } from '../../src/api.js';
import { checkLists, impairment, isZero } from './shared/levels.js';

/** One value stands for all streams. */
const at = (values: readonly number[], stream: number) => values[values.length > 1 ? stream : 0] ?? 0;

function turned(signal: ComplexArray, turns: readonly number[]): ComplexArray {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => turns.map((turn) => part(2 * Math.PI * turn)));
  return mapSamples(signal, (sample, stream) => {
    const { re, im } = sample;
    sample.re = re * at(cos, stream) - im * at(sin, stream);
    sample.im = re * at(sin, stream) + im * at(cos, stream);
  });
}

export const frequencyOffset = defineBlock({
  ...impairment,
  type: 'frequency-offset',
  summary: 'An error in the carrier frequency.',
  doc: `y[t] = x[t]·exp(2πj·f·t), alike on every carrier, where f is the offset in hertz over the sample rate. t counts from
0 in each frame, where the channel was measured, so a frame of length 1 is left as it was. With \`continuous\` it counts
from the stream's first sample, and the frames' lengths make no difference; if f changes meanwhile, the phase goes on
without a jump. 0 is off.`,
  params: {
    cyclesPerSample: param.numbers({
      default: 1e-4,
      unit: 'cycles/sample',
      min: -0.5,
      max: 0.5,
      usual: [-0.002, 0.002],
      description: 'f, the offset.',
    }),
    continuous: param.boolean({ default: false, description: 'The phase runs on from frame to frame.' }),
  },
  needs: ['signal'],
  gives: ['signal'],
  stateful: ({ continuous }) => continuous,
  keepsFrames: false,
  shape: checkLists,
  theory: ({ antennas }) => (antennas ? undefined : { needsCarrier: true }),
  setup: ({ params }) => ({ rates: [params.cyclesPerSample].flat(), elapsed: 0, turns: [] as number[] }),
  reconfigure({ params, state }) {
    const rates = [params.cyclesPerSample].flat();
    const runsOn = params.continuous && !isZero(params.cyclesPerSample);
    const length = runsOn ? Math.max(state.turns.length, state.rates.length) : 0;
    const turns = Array.from({ length }, (_, i) => (at(state.turns, i) + at(state.rates, i) * state.elapsed) % 1);
    return { rates, elapsed: 0, turns };
  },
  process({ signal }, { params: { cyclesPerSample, continuous }, state, kernels, warn }) {
    if (isZero(cyclesPerSample)) return { signal };
    const start = state.elapsed;
    if (continuous) state.elapsed += signal.shape[2];
    else if (signal.shape[2] === 1) warn('it has no effect on frames of length 1; lengthen them, or set `continuous`');
    const shifted = kernels.shiftFrequency(signal, state.rates, start);
    return { signal: state.turns.length > 0 ? turned(shifted, state.turns) : shifted };
  },
});
