import { defineBlock, InputError, param, type ComplexArray, type Kernels } from '../../src/api.js';
import type { OfdmFormat } from '../shared/fields.js';
import {
  burstLength,
  modulo,
  numerologyOf,
  numerologyParams,
  slotLength,
  symbolLength,
  trainingLength,
} from './shared/format.js';

/** U×(1 + T)×N: each user's training symbol and data symbols, by FFT bin. */
function gridOf(data: ComplexArray, format: OfdmFormat, amplitude: number, kernels: Kernels): ComplexArray {
  const { users, symbols, fftSize } = format;
  const grid = kernels.complex([users, 1 + symbols, fftSize]);
  for (let user = 0; user < users; user++) {
    const binOf = (carrier: number) => user * (1 + symbols) * fftSize + modulo(carrier, fftSize);
    format.carriers.forEach((carrier, k) => (grid.re[binOf(carrier)] = amplitude * format.training[k]));
    format.pilotCarriers.forEach((carrier, k) => {
      for (let t = 1; t <= symbols; t++) grid.re[binOf(carrier) + t * fftSize] = amplitude * format.pilots[k];
    });
    format.dataCarriers.forEach((carrier, k) => {
      for (
        let t = 0, from = (k * users + user) * symbols, to = binOf(carrier) + fftSize;
        t < symbols;
        t++, to += fftSize
      ) {
        grid.re[to] = data.re[from + t];
        grid.im[to] = data.im[from + t];
      }
    });
  }
  return grid;
}

export const ofdmModulator = defineBlock({
  type: 'ofdm-modulator',
  category: 'ofdm',
  summary: 'Turns each frame into an OFDM burst, with training and pilots.',
  doc: `s[n] = Σₖ xₖ·exp(2πj·kn/N) / √N, after a cyclic prefix. The transform keeps power, so the \`snrDb\` of a later \`awgn\`
is that of each subcarrier. The users train one after another, and then all send their T symbols at once. Training and
pilots are scaled by √\`signalPower\`. Takes K×U×T, where K is the number of data subcarriers (48 in the preset), and gives
1×U×samples. The numerology travels on in the field \`ofdm\`, so later blocks need not repeat it.`,
  params: {
    ...numerologyParams,
    gapSamples: param.integer({
      default: 80,
      min: 0,
      usual: [0, 1000],
      description: 'Silence before the burst, and again after it.',
    }),
  },
  needs: ['signal'],
  uses: ['signalPower'],
  before: ['channel', 'estimate', 'ofdm'],
  gives: ['signal', 'ofdm'],
  drops: ['streamStart'],
  check: (params) => void numerologyOf(params),
  shape({ carriers, streams: users, length: symbols }, params) {
    const numerology = numerologyOf(params);
    const wanted = numerology.dataCarriers.length;
    if (carriers !== undefined && carriers !== wanted) {
      throw new InputError(
        `it has ${wanted} data subcarriers, not ${carriers}; set \`carriers: ${wanted}\` on the source`,
      );
    }
    const length = users && symbols && burstLength({ ...numerology, users, symbols, start: 0 }) + 2 * params.gapSamples;
    return { carriers: 1, users, length };
  },
  setup: ({ params }) => numerologyOf(params),
  process({ signal: data, signalPower = 1 }, { params: { gapSamples }, state: numerology, kernels }) {
    const [, users, symbols] = data.shape;
    const ofdm = { ...numerology, users, symbols, start: gapSamples };
    const { fftSize } = ofdm;
    const grid = gridOf(data, ofdm, Math.sqrt(signalPower), kernels);
    const waves = kernels.fft(grid, { inverse: true, scale: fftSize ** -0.5 });
    const signal = kernels.complex([1, users, burstLength(ofdm) + 2 * gapSamples]);
    const sendCyclic = (wave: number, prefix: number, start: number, length: number) => {
      for (let i = start, n = modulo(-prefix, fftSize); i < start + length; i++, n = n + 1 < fftSize ? n + 1 : 0) {
        signal.re[i] = waves.re[wave * fftSize + n];
        signal.im[i] = waves.im[wave * fftSize + n];
      }
    };
    for (let user = 0, wave = 0; user < users; user++) {
      const start = user * signal.shape[2] + gapSamples;
      sendCyclic(wave++, ofdm.trainingPrefix, start + user * slotLength(ofdm), slotLength(ofdm));
      for (let t = 0; t < symbols; t++) {
        sendCyclic(wave++, ofdm.prefix, start + trainingLength(ofdm) + t * symbolLength(ofdm), symbolLength(ofdm));
      }
    }
    return { signal, ofdm };
  },
});
