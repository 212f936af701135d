import { defineBlock, fromDb, param, type ComplexArray, type Kernels, type Random } from '../../src/api.js';
import { cyclesPerAntenna } from '../shared/line-array.js';
import { inputPowerParam, meanPower, meanPowerDoc, powerFields } from './shared/input-power.js';
import { byStream, checkLists, impairment, rowFactors } from './shared/levels.js';

interface Bearing {
  readonly angleDeg: number;
  readonly phase: number;
}

const drawBearing = (random: Random): Bearing => ({
  angleDeg: 180 * random.uniform() - 90,
  phase: 2 * Math.PI * random.uniform(),
});

function constant({ shape: [carriers, , length] }: ComplexArray, phase: number, kernels: Kernels): ComplexArray {
  const size = carriers * length;
  return {
    shape: [carriers, 1, length],
    re: kernels.real(size, Math.cos(phase)),
    im: kernels.real(size, Math.sin(phase)),
  };
}

export const jammer = defineBlock({
  ...impairment,
  type: 'jammer',
  summary: 'A transmitter that the receiver knows nothing of, sending noise or a tone.',
  doc: `Stream b becomes y[t] = x[t] + √(P·10^(powerDb/10))·exp(jπb·sin θ)·s[t]: one wave, from the angle θ, on a
half-wavelength line array. s has power 1, and is Gaussian noise or exp(j(2πft + φ)). φ, and θ unless it is given, are drawn
for each frame, or with \`continuous\` once. A \`dutyCycle\` of 0 is off.

${meanPowerDoc}`,
  params: {
    powerDb: param.numbers({
      default: -10,
      unit: 'dB',
      min: -200,
      max: 100,
      usual: [-40, 20],
      description: 'The jammer-to-signal ratio in each stream.',
    }),
    waveform: param.choice(['noise', 'tone'], { default: 'noise', description: 'What it sends.' }),
    cyclesPerSample: param.number({
      default: 0.1,
      unit: 'cycles/sample',
      min: -0.5,
      max: 0.5,
      description: "f, the tone's frequency.",
    }),
    angleDeg: param.number({
      optional: true,
      unit: '°',
      min: -90,
      max: 90,
      description: 'θ, from broadside; by default drawn uniformly.',
    }),
    dutyCycle: param.number({ default: 1, min: 0, max: 1, description: 'The chance that a frame is jammed.' }),
    continuous: param.boolean({
      default: false,
      description: 'The jammer stays in one place, and its tone runs on from frame to frame.',
    }),
    inputPower: inputPowerParam,
  },
  needs: ['signal'],
  uses: powerFields,
  gives: ['signal'],
  stateful: ({ continuous, waveform }) => continuous && waveform === 'tone',
  keepsFrames: false,
  shape: checkLists,
  setup: ({ random }) => ({ bearing: drawBearing(random), elapsed: 0 }),
  process(frame, context) {
    const [{ signal }, { params, state, kernels, random }] = [frame, context];
    const [carriers, streams, length] = signal.shape;
    const start = state.elapsed;
    if (params.continuous && params.waveform === 'tone') state.elapsed += length;
    if (random.uniform() > params.dutyCycle) return { signal };

    const { angleDeg, phase } = params.continuous ? state.bearing : drawBearing(random);
    const sent =
      params.waveform === 'noise'
        ? kernels.gaussian([carriers, 1, length], 1, random)
        : kernels.shiftFrequency(constant(signal, phase, kernels), [params.cyclesPerSample], start);
    const rate = kernels.real(1, cyclesPerAntenna(params.angleDeg ?? angleDeg));
    const wave = kernels.addPlaneWaves(kernels.complex([carriers, streams, 1]), rate, kernels.real(1, 1));
    const amplitudes = byStream([params.powerDb, meanPower(frame, context)], (db, power) =>
      Math.sqrt(power * fromDb(db)),
    );
    const channel = kernels.scaleRows(wave, rowFactors(amplitudes, signal, kernels));
    return { signal: kernels.add(signal, kernels.multiply(channel, sent)) };
  },
});
