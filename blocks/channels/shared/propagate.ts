import { holdDraws, type ComplexArray, type Kernels, type Random, type Shape } from '../../../src/api.js';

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

/** A channel that is drawn for each burst is drawn once for a stream, whose cuts must make no difference. */
export function fadeOnce(
  frame: { readonly streamStart?: number },
  random: Random,
  warn: (message: string) => void,
): void {
  if (frame.streamStart === undefined) return;
  holdDraws(frame, random);
  warn(
    'a stream meets one draw of the channel, so nothing is averaged over the fading; use bursts, or a channel with Doppler',
  );
}
