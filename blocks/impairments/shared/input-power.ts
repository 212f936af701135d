// Levels are relative to the input's power, so that one setting suits a simulation and a recording at any scale.
import { param, type Fields, type Kernels } from '../../../src/api.js';
import type { Level } from './levels.js';

/** Fewer samples than this say more about the symbols that were sent than about the power. */
const enoughSamples = 32;

export const powerFields = ['signalPower', 'noisePower', 'channel', 'symbols'] as const;

export const inputPowerParam = param.numbers({
  optional: true,
  min: 1e-60,
  max: 1e60,
  usual: [0.01, 10],
  description: 'Fixes P, the mean of |x|² that the block is set for.',
});

export const measuredPowerDoc = `P is measured in each frame: for each stream if it has ${enoughSamples} samples (K·T), or else
over all streams together if they have as many. In a smaller frame it is what the frame states: Ex·‖H‖²/B + N0.`;

export const meanPowerDoc = `The input's power P is \`inputPower\` if that is given, and at a transmitter the frame's
\`signalPower\`. Elsewhere it is measured in each frame, as \`quantizer\` does.`;

type Input = Pick<Fields, 'signal'> & Partial<Pick<Fields, (typeof powerFields)[number]>>;

interface Context {
  readonly params: { readonly inputPower?: Level };
  readonly kernels: Kernels;
  readonly warn: (message: string) => void;
}

const mean = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The power that a gain control finds. */
export function measuredPower(
  { signal, signalPower, noisePower = 0, channel }: Input,
  { params, kernels, warn }: Context,
): Level {
  if (params.inputPower !== undefined) return params.inputPower;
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

/** No channel or noise has come yet. A channel that hides H shows in the number of streams. */
const isAtTransmitter = ({ signal, channel, noisePower, symbols }: Input) =>
  !channel && noisePower === undefined && (!symbols || symbols.values.shape[1] === signal.shape[1]);

/** A transmitter knows its own power, so there nothing depends on the frame's length or contents. */
export const meanPower = (frame: Input, context: Context): Level =>
  context.params.inputPower ??
  (isAtTransmitter(frame) ? frame.signalPower : undefined) ??
  measuredPower(frame, context);
