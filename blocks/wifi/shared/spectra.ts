import type { ComplexArray, Kernels } from '../../../src/api.js';
import { fftSize } from '../standard/formats.js';
import { cutWindows, pickCarriers, placed } from './kernel.js';

/** Antennas×symbols×64: the transform of the window at each start, which must lie inside the 1×antennas×length samples. */
export function spectraAt(kernels: Kernels, samples: ComplexArray, starts: Int32Array): ComplexArray {
  const [, antennas, length] = samples.shape;
  const windows = kernels.blankComplex([antennas, starts.length, fftSize]);
  cutWindows(kernels, windows, samples, starts, antennas, length, starts.length);
  return kernels.fft(windows);
}

/** What each symbol is turned by, in cycles: in all, and for each subcarrier from the centre. */
export interface Correction {
  readonly turns: Float32Array;
  readonly slopes: Float32Array;
}

/** Carriers×antennas×symbols, with a gain for each antenna. */
export function subcarriersOf(
  kernels: Kernels,
  spectra: ComplexArray,
  carriers: Int32Array,
  gains: Float32Array = kernels.real(spectra.shape[0], 1),
  correction?: Correction,
): ComplexArray {
  const [antennas, symbols] = spectra.shape;
  const turns = correction?.turns ?? kernels.real(symbols);
  const slopes = correction?.slopes ?? turns;
  const out = kernels.blankComplex([carriers.length, antennas, symbols]);
  pickCarriers(
    kernels,
    out,
    spectra,
    placed(kernels, carriers),
    gains,
    turns,
    slopes,
    carriers.length,
    antennas,
    symbols,
  );
  return out;
}
