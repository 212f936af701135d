import { defineBlock, expectShape, param, type ComplexArray, type Kernels } from '../../../src/api.js';
import { legacyBand } from '../standard/carriers.js';
import { fftSize, layoutOf, nominalRateHz } from '../standard/formats.js';
import { segmentsOf, type Segment } from './segments.js';

/** The power of all chains together: 52 subcarriers of unit power, through an inverse transform that divides by 64. */
const totalPower = legacyBand.used.length / fftSize ** 2;

/** Segments×chains×64: one period of each. */
function periodsOf(kernels: Kernels, segments: readonly Segment[], chains: number): ComplexArray {
  const spectra = kernels.complex([segments.length, chains, fftSize]);
  segments.forEach((segment, i) => {
    const { used } = segment.band;
    const scale = Math.sqrt(totalPower / (used.length * chains));
    for (let chain = 0; chain < chains; chain++) {
      for (let k = 0; k < used.length; k++) {
        const at = (i * chains + chain) * fftSize + (used[k] & (fftSize - 1));
        spectra.re[at] = scale * segment.re(k, chain);
        spectra.im[at] = scale * segment.im(k, chain);
      }
    }
  });
  return kernels.fft(spectra, { inverse: true, scale: 1 });
}

export const modulatorParams = {
  gapSamples: param.integer({
    default: 0,
    min: 0,
    max: 1e6,
    usual: [0, 1000],
    description: 'Silence before the packet, and as much after it.',
  }),
};

export const wifiModulator = defineBlock({
  type: 'wifi-modulator',
  category: 'Wi-Fi',
  summary: 'Adds the preamble, headers and pilots of 802.11, and gives samples at 20 MS/s.',
  doc: `The second stage of \`wifi-transmitter\`. Each stream goes to a chain of its own, the second with the standard's
cyclic shifts. Neighbouring symbols share one sample at half weight, so the packet is one sample longer than its
duration. Gives 1×chains×samples, with a mean power of 52/4096 over all chains as in the standard's example.
\`samplesPerSymbol\` is 64 over the subcarriers in use, so \`awgn\`'s \`snrDb\` is that of one stream on a subcarrier.`,
  params: modulatorParams,
  needs: ['signal', 'wifiFormat'],
  gives: ['signal', 'signalPower', 'samplesPerSymbol', 'sampleRateHz'],
  drops: ['wifiFormat'],
  shape: () => ({ carriers: 1, length: undefined }),
  process({ signal: data, wifiFormat }, { params: { gapSamples }, kernels }) {
    const { carriers, streams: chains, symbols, end } = layoutOf(wifiFormat);
    expectShape('wifi-modulator', data, [carriers, chains, symbols]);
    const segments = segmentsOf(kernels, wifiFormat, data);
    const periods = periodsOf(kernels, segments, chains);
    const total = end + 1 + 2 * gapSamples;
    const signal = kernels.complex([1, chains, total]);
    for (let chain = 0; chain < chains; chain++) {
      let to = chain * total + gapSamples;
      segments.forEach(({ length, guard, shift }, i) => {
        for (let n = 0; n <= length; n++) {
          const from = (i * chains + chain) * fftSize + ((n - guard + chain * shift) & (fftSize - 1));
          const weight = n === 0 || n === length ? 0.5 : 1;
          signal.re[to + n] += weight * periods.re[from];
          signal.im[to + n] += weight * periods.im[from];
        }
        to += length;
      });
    }
    return {
      signal,
      signalPower: totalPower / chains,
      samplesPerSymbol: fftSize / segments.at(-1)!.band.used.length,
      sampleRateHz: nominalRateHz,
    };
  },
});
