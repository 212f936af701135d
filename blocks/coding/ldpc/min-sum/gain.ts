// Min-sum's offset drowns LLRs that are given too small, and 8 bits clip those that are given too large, as when the
// receiver is told a wrong noise power. So they are scaled where they lie far from what the code needs.
import type { Kernels } from '../../../../src/api.js';
import { sumOfMagnitudes } from '../matching/kernels.js';

/** An LLR holds about min(|LLR|/5, 1) bits that these codes can use. */
const fullBit = 5;
/** Any lower, and true LLRs that are weak beside very strong ones would be lost. */
const leastGain = 1 / 4;

/** 1 for true LLRs near the decoder's threshold. `magnitude` is Σ|LLR|. */
export function gainFor(
  kernels: Kernels,
  word: Float32Array,
  magnitude: number,
  messageBits: number,
  sentBits: number,
) {
  const shortfall = (fullBit * messageBits) / (magnitude + 1e-20);
  // In eighths, so that the rounding of the sum seldom tells the back ends apart.
  if (shortfall > 1) return Math.round(8 * shortfall) / 8;
  // Short codes need more to spare, and high rates cannot have as much.
  const spare = Math.min(0.1 * messageBits + 2 * Math.sqrt(messageBits), 0.6 * (sentBits - messageBits));
  const ample = fullBit * (messageBits + spare);
  const isAmple = (gain: number) =>
    magnitude * gain > ample && sumOfMagnitudes(kernels, word, word.length, fullBit / gain) * gain > ample;
  let gain = 1;
  while (gain > leastGain && isAmple(gain / 2)) gain /= 2;
  return gain;
}
