// Levels are relative to the input's power, so that one setting suits a simulation and a recording at any scale.
import { param, sliceSamples, type Fields, type Frame, type Kernels } from '../../../src/api.js';
import type { Level } from './levels.js';

/** Fewer samples than this say more about the symbols that were sent than about the power. */
const enoughSamples = 32;

/** The samples of a stream, on all its carriers, that are measured together. */
export const pageSamples = 4096;

export const powerFields = [
  'signalPower',
  'noisePower',
  'channel',
  'symbols',
  'samplesPerSymbol',
  'rampSymbols',
  'filtered',
  'ofdm',
] as const;

export const inputPowerParam = param.numbers({
  optional: true,
  min: 1e-60,
  max: 1e60,
  usual: [0.01, 10],
  description: 'Fixes P, the mean of |x|² that the block is set for.',
});

export const measuredPowerDoc = `P is measured in each frame: for each stream if it has ${enoughSamples} samples (K·T), or else
over all streams together if they have as many. In a smaller frame it is what the frame states: Ex·‖H‖²/B + N0. A stream
is measured in runs of ${pageSamples} samples, wherever it is cut.`;

export const meanPowerDoc = `The input's power P is \`inputPower\` if that is given, and at a transmitter the frame's
\`signalPower\`. Elsewhere it is measured, as \`quantizer\` does.`;

export type Input = Frame<'signal'> & Partial<Pick<Fields, (typeof powerFields)[number]>>;

export interface Context {
  readonly params: { readonly inputPower?: Level };
  readonly kernels: Kernels;
  readonly warn: (message: string) => void;
}

const mean = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The power that a gain control finds. */
export function measuredPower(frame: Input, { kernels, warn }: Context): Level {
  const { signalPower, noisePower = 0, channel } = frame;
  // The ramps of a shaped burst are all but silent.
  const ramp =
    frame.streamStart === undefined ? Math.floor((frame.rampSymbols ?? 0) * (frame.samplesPerSymbol ?? 1)) : 0;
  const end = frame.signal.shape[2] - ramp;
  const signal = ramp > 0 && ramp < end ? sliceSamples(frame.signal, ramp, end) : frame.signal;
  const [carriers, , length] = signal.shape;
  if (carriers * length >= enoughSamples) return kernels.streamPowers(signal);
  if (signal.re.length < enoughSamples) {
    if (signalPower !== undefined) {
      return signalPower * (channel ? mean(kernels.streamPowers(channel)) * channel.shape[2] : 1) + noisePower;
    }
    warn(`under ${enoughSamples} samples are too few to measure the power; use longer frames, or give \`inputPower\``);
  }
  return mean(kernels.streamPowers(signal));
}
