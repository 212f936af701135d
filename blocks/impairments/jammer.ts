import { defineBlock, fromDb, holdDraws, param, type ComplexArray, type Kernels, type Random } from '../../src/api.js';
import { cyclesOf, hertzParam } from '../shared/hertz.js';
import { cyclesPerAntenna } from '../shared/line-array.js';
import { unitNoise } from '../shared/noise.js';
import { inputPowerParam, meanPowerDoc, pageSamples, powerFields } from './shared/input-power.js';
import { byStream, checkLists, impairment, rowFactors } from './shared/levels.js';
import { PowerMeter } from './shared/power-meter.js';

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

/** Silences the runs of a stream that the jammer leaves alone. */
function gate(
  { shape: [carriers, , length], re, im }: ComplexArray,
  streamStart: number,
  dutyCycle: number,
  random: Random,
) {
  for (let run = Math.floor(streamStart / pageSamples); run * pageSamples < streamStart + length; run++) {
    holdDraws({ streamStart }, random, run);
    if (random.uniform() <= dutyCycle) continue;
    const [from, to] = [run, run + 1].map((edge) => Math.min(Math.max(edge * pageSamples - streamStart, 0), length));
    for (let row = 0; row < carriers * length; row += length)
      for (const plane of [re, im]) plane.fill(0, row + from, row + to);
  }
}

export const jammer = defineBlock({
  ...impairment,
  type: 'jammer',
  summary: 'A transmitter that the receiver knows nothing of, sending noise or a tone.',
  doc: `Stream b becomes y[t] = x[t] + √(P·10^(powerDb/10))·exp(jπb·sin θ)·s[t]: one wave, from the angle θ, on a
half-wavelength line array. s has power 1, and is Gaussian noise or exp(j(2πft + φ)). φ, and θ unless it is given, are drawn
for each burst, or once for a stream and with \`continuous\`. A \`dutyCycle\` of 0 is off.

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
    offsetHz: hertzParam("The tone's frequency, in place of `cyclesPerSample`."),
    angleDeg: param.number({
      optional: true,
      unit: '°',
      min: -90,
      max: 90,
      description: 'θ, from broadside; by default drawn uniformly.',
    }),
    dutyCycle: param.number({
      default: 1,
      min: 0,
      max: 1,
      description: `The chance that a burst, or a run of ${pageSamples} samples of a stream, is jammed.`,
    }),
    continuous: param.boolean({
      default: false,
      description: 'The jammer stays in one place, and its tone runs on from frame to frame.',
    }),
    inputPower: inputPowerParam,
  },
  needs: ['signal'],
  uses: [...powerFields, 'sampleRateHz'],
  gives: ['signal'],
  stateful: ({ continuous, waveform }) => continuous && waveform === 'tone',
  keepsFrames: false,
  shape: checkLists,
  setup: ({ random }) => ({ bearing: drawBearing(random), elapsed: 0 }),
  begin: (frame) => new PowerMeter(frame),
  process(frame, context) {
    const { params, state, kernels, random } = context;
    const isBurst = frame.streamStart === undefined;
    const { elapsed } = state;
    if (params.continuous && params.waveform === 'tone') state.elapsed += frame.signal.shape[2];
    if (params.dutyCycle === 0 || (isBurst && random.uniform() > params.dutyCycle)) return { signal: frame.signal };

    const { angleDeg, phase } = isBurst && !params.continuous ? drawBearing(random) : state.bearing;
    const frequency =
      params.offsetHz === undefined ? params.cyclesPerSample : cyclesOf('offsetHz', params.offsetHz, frame);
    return context.carry.through(frame, context, ({ signal, streamStart }, powers) => {
      const [carriers, streams, length] = signal.shape;
      const sent =
        params.waveform === 'noise'
          ? unitNoise({ streamStart }, [carriers, 1, length], context)
          : kernels.shiftFrequency(constant(signal, phase, kernels), [frequency], streamStart ?? elapsed);
      if (streamStart !== undefined) gate(sent, streamStart, params.dutyCycle, random);
      const rate = kernels.real(1, cyclesPerAntenna(params.angleDeg ?? angleDeg));
      const wave = kernels.addPlaneWaves(kernels.complex([carriers, streams, 1]), rate, kernels.real(1, 1));
      const amplitudes = byStream([params.powerDb, powers], (db, power) => Math.sqrt(power * fromDb(db)));
      const channel = kernels.scaleRows(wave, rowFactors(amplitudes, signal, kernels));
      return kernels.add(signal, kernels.multiply(channel, sent));
    });
  },
});
