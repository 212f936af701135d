import {
  defineBlock,
  fromDb,
  InputError,
  limits,
  param,
  sliceSamples,
  type ComplexArray,
  type Kernels,
} from '../../src/api.js';
import { cyclesOf, hertzParam } from '../shared/hertz.js';

const mostSinusoids = 64;
/** For so many Doppler periods those sinusoids give J₀ to within 0.001. */
const truePeriods = 18;

interface State {
  /** On a stream or with `continuous`, the one draw, and the samples so far. */
  draws?: ComplexArray[];
  time: number;
  /** 1×B×longest delay: the echoes that reach into the next frame. */
  tail?: ComplexArray;
}

function profileOf(params: {
  delaySamples: number | readonly number[];
  powersDb?: number | readonly number[];
  decayDb: number;
}) {
  const delays = [params.delaySamples].flat();
  const powersDb = [params.powersDb ?? delays.map((delay) => -params.decayDb * delay)].flat();
  if (powersDb.length !== delays.length) {
    throw new InputError(
      `\`powersDb\` lists ${powersDb.length} values for ${delays.length} \`delaySamples\`; give one for each`,
    );
  }
  const powers = powersDb.map((db) => fromDb(db - Math.max(...powersDb)));
  const total = powers.reduce((sum, power) => sum + power);
  return { delays, powers: powers.map((power) => power / total), longest: Math.max(...delays) };
}

/** 1×(U·taps)×length: each user's samples at each delay. */
function echoesOf(
  { shape: [, users, count], re, im }: ComplexArray,
  delays: number[],
  length: number,
  kernels: Kernels,
) {
  const echoes = kernels.complex([1, users * delays.length, length]);
  for (let user = 0; user < users; user++) {
    delays.forEach((delay, tap) => {
      const to = (user * delays.length + tap) * length + delay;
      echoes.re.set(re.subarray(user * count, (user + 1) * count), to);
      echoes.im.set(im.subarray(user * count, (user + 1) * count), to);
    });
  }
  return echoes;
}

export const multipath = defineBlock({
  type: 'multipath',
  category: 'channel',
  summary: 'Rayleigh fading with echoes and Doppler, on time samples.',
  doc: `y_b[n] = Σᵤ Σₗ h_bul[n]·xᵤ[n − dₗ]. The taps are independent and complex Gaussian, with variance gainᵤ·pₗ/B, where the
profile p sums to 1; so each subcarrier sees what \`rayleigh\` gives. With Doppler f, a tap correlates with itself m samples
later by J₀(2πfm), as in Clarke's model, to within 0.001 for up to ${truePeriods} Doppler periods. Takes 1×U×samples and gives 1×B×samples; echoes
reach into the next frame. Delays are whole samples. It gives no \`channel\`: the receiver must estimate that.`,
  params: {
    antennas: param.integer({ min: 1, max: limits.antennas, usual: [1, 64], description: 'B, the receive antennas.' }),
    delaySamples: param.numbers({
      default: [0, 1, 2, 3, 4, 5, 6, 7],
      integer: true,
      min: 0,
      max: 1e5,
      description: 'The delay of each tap.',
    }),
    decayDb: param.number({
      default: 3,
      unit: 'dB',
      min: 0,
      max: 100,
      usual: [0, 10],
      description: 'How much weaker a tap is for each sample of delay.',
    }),
    powersDb: param.numbers({
      optional: true,
      unit: 'dB',
      min: -200,
      max: 200,
      description: 'The relative power of each tap, in place of `decayDb`.',
    }),
    dopplerCyclesPerSample: param.number({
      default: 0,
      min: 0,
      max: 0.5,
      usual: [0, 1e-4],
      description: 'f, the largest Doppler shift over the sample rate.',
    }),
    dopplerHz: hertzParam('The largest Doppler shift, in place of `dopplerCyclesPerSample`.', 0),
    continuous: param.boolean({
      default: false,
      description:
        'One fading process runs through all frames, as on a stream, instead of a fresh draw for each burst.',
    }),
  },
  needs: ['signal'],
  uses: ['gains', 'sampleRateHz'],
  before: ['channel', 'estimate', 'training'],
  gives: ['signal'],
  drops: ['gains'],
  stateful: true,
  keepsFrames: false,
  check(params) {
    profileOf(params);
    if (params.dopplerHz !== undefined && params.dopplerCyclesPerSample) {
      throw new InputError('give `dopplerCyclesPerSample` or `dopplerHz`, not both');
    }
  },
  shape({ carriers = 1, streams }, { antennas }) {
    if (carriers > 1)
      throw new InputError(`it takes time samples, not ${carriers} carriers; put \`ofdm-modulator\` before it`);
    return { users: streams, streams: antennas };
  },
  setup: (): State => ({ time: 0 }),
  process(frame, { params, state, kernels, random }) {
    const [{ signal, gains }, { antennas, dopplerHz }] = [frame, params];
    const continuous = params.continuous || frame.streamStart !== undefined;
    const doppler = dopplerHz ? cyclesOf('dopplerHz', dopplerHz, frame) : params.dopplerCyclesPerSample;
    const { delays, powers, longest } = profileOf(params);
    const [, users, count] = signal.shape;
    const length = count + longest;

    // Gaussian amplitudes at Chebyshev's nodes: the quadrature of J₀, whose error is J₂ₘ for m sinusoids.
    const sinusoids =
      doppler === 0 ? 1 : Math.min(continuous ? Infinity : Math.ceil(4 * doppler * length) + 3, mostSinusoids);
    const draw = () => kernels.gaussian([1, antennas, users * delays.length], 1 / (antennas * sinusoids), random);
    if (state.draws?.[0].shape[2] !== users * delays.length) state.draws = undefined;
    const draws = state.draws ?? Array.from({ length: sinusoids }, draw);
    if (continuous) state.draws ??= draws.map((taps) => sliceSamples(taps));

    const amplitudes = Float32Array.from({ length: users * delays.length }, (_, i) =>
      Math.sqrt((gains?.[Math.floor(i / delays.length)] ?? 1) * powers[i % delays.length]),
    );
    const echoes = echoesOf(signal, delays, length, kernels);
    const received = draws
      .map((taps, m) => {
        const part = kernels.multiply(kernels.scaleColumns(taps, amplitudes), echoes);
        const frequency = doppler * Math.cos((Math.PI * (m + 0.5)) / sinusoids);
        return doppler ? kernels.shiftFrequency(part, [frequency], state.time) : part;
      })
      .reduce((sum, part) => kernels.add(sum, part));
    for (let i = 0; state.tail && i < antennas * longest; i++) {
      const to = Math.floor(i / longest) * length + (i % longest);
      received.re[to] += state.tail.re[i];
      received.im[to] += state.tail.im[i];
    }
    state.tail = sliceSamples(received, count);
    if (continuous) state.time += count;
    return { signal: sliceSamples(received, 0, count) };
  },
});
