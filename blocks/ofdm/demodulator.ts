import { defineBlock, InputError, type ComplexArray, type Kernels } from '../../src/api.js';
import { burstLength, modulo, windowsOf } from './shared/format.js';

/** Carriers×B×count, out of the windows from `first` on of B×windows×N spectra. */
function pick(spectra: ComplexArray, carriers: readonly number[], first: number, count: number, kernels: Kernels) {
  const [antennas, windows, fftSize] = spectra.shape;
  const picked = kernels.complex([carriers.length, antennas, count]);
  let to = 0;
  for (const carrier of carriers) {
    for (let antenna = 0; antenna < antennas; antenna++) {
      let from = (antenna * windows + first) * fftSize + modulo(carrier, fftSize);
      for (let t = 0; t < count; t++, to++, from += fftSize) {
        picked.re[to] = spectra.re[from];
        picked.im[to] = spectra.im[from];
      }
    }
  }
  return picked;
}

export const ofdmDemodulator = defineBlock({
  type: 'ofdm-demodulator',
  category: 'ofdm',
  summary: 'Turns an OFDM burst into subcarriers.',
  doc: `yₖ = Σₙ r[n]·exp(−2πj·kn/N) / √N, over the N samples after each prefix. Takes 1×B×samples, and gives the data
subcarriers as a K×B×T \`signal\`, lowest first, with the \`training\` and the \`pilots\` beside it. After \`ofdm-sync\` it
uses the timing that was found; without it, the transmitter's.`,
  needs: ['signal', 'ofdm'],
  before: ['training', 'channel', 'estimate'],
  gives: ['signal', 'training', 'pilots'],
  drops: ['streamStart'],
  shape: () => ({ carriers: undefined, length: undefined }),
  process({ signal, ofdm }, { kernels }) {
    const [carriers, antennas, length] = signal.shape;
    const { fftSize, start, symbols } = ofdm;
    if (carriers > 1 || length < start + burstLength(ofdm)) {
      throw new InputError(
        `a ${signal.shape.join('×')} frame does not hold a whole burst; put \`ofdm-sync\` before it`,
      );
    }
    const windows = windowsOf(ofdm);
    const waves = kernels.complex([antennas, windows.length, fftSize]);
    for (let antenna = 0, to = 0; antenna < antennas; antenna++) {
      for (const window of windows) {
        for (let n = 0, from = antenna * length + start + window; n < fftSize; n++, to++) {
          waves.re[to] = signal.re[from + n];
          waves.im[to] = signal.im[from + n];
        }
      }
    }
    const spectra = kernels.fft(waves, { scale: fftSize ** -0.5 });
    const trained = windows.length - symbols;
    return {
      signal: pick(spectra, ofdm.dataCarriers, trained, symbols, kernels),
      training: pick(spectra, ofdm.carriers, 0, trained, kernels),
      pilots: pick(spectra, ofdm.pilotCarriers, trained, symbols, kernels),
    };
  },
});
