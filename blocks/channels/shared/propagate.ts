import type { ComplexArray, Kernels, Shape } from '../../../src/api.js';

/** y = Hx with H = H̃·diag(√gains): what every channel block ends with. Such a block also drops `gains`. */
export function propagate(
  fading: ComplexArray,
  { signal, gains }: { readonly signal: ComplexArray; readonly gains?: Float32Array },
  kernels: Kernels,
): { channel: ComplexArray; signal: ComplexArray } {
  const channel = gains ? kernels.scaleColumns(fading, gains.map(Math.sqrt)) : fading;
  return { channel, signal: kernels.multiply(channel, signal) };
}

/** A channel turns one stream for each user into one for each antenna. */
export const receivedShape = ({ streams }: Shape, antennas: number): Shape => ({
  users: streams,
  antennas,
  streams: antennas,
});
