import { InputError, type Kernels } from '../../../src/api.js';
import { codedLength, puncturing, type ConvolutionalRate } from './code.js';
import { bestPath, gather, soften } from './kernel.js';

export interface Decoding {
  /** The encoder's inputs up to the end of the tail. */
  readonly steps: number;
  readonly rate: ConvolutionalRate;
  /**
   * Undoes an interleaver on the way: coded bit j of group t is llr[places[j] + t·advance]. A group holds whole periods
   * of the puncturing.
   */
  readonly order?: { readonly places: ArrayLike<number>; readonly advance: number };
  /** A positive value means 0, not 1. */
  readonly inverted?: boolean;
}

const probes = 63;
const float = new Float32Array(1);
const word = new Uint32Array(float.buffer);
const exponents = new Uint8Array(256);

/**
 * The power of two that brings the median magnitude to between 32 and 64. The best path does not depend on the scale, so
 * this suits any SNR, and neither erasures nor certain bits move a median far.
 */
function scaleOf(llr: Float32Array): number {
  exponents.fill(0);
  let found = 0;
  // Steps of the golden ratio fall in with no period of the modulation.
  for (let i = 0, at = 0; found < probes && i < llr.length; i++, at += at < 0.381966 ? 0.618034 : -0.381966) {
    float[0] = llr[Math.floor(at * llr.length)];
    const exponent = (word[0] >>> 23) & 255;
    if (exponent === 0 || exponent === 255) continue;
    exponents[exponent]++;
    found++;
  }
  if (found === 0) return 1;
  let median = 0;
  for (let below = 0; 2 * below < found;) below += exponents[++median];
  return 2 ** Math.min(127 + 5 - median, 127);
}

/** For each of A₀ B₀ A₁ B₁ … of one group, its place among the LLRs, or −1. */
function motherPlaces(kernels: Kernels, rate: ConvolutionalRate, places: ArrayLike<number>): Int32Array {
  const sent = puncturing[rate];
  const periods = places.length / codedLength(sent.length / 2, rate);
  if (!Number.isInteger(periods)) throw new InputError(`${places.length} bits are no whole periods of rate ${rate}`);
  const all = kernels.blank(Int32Array, periods * sent.length);
  for (let j = 0, next = 0; j < all.length;) {
    for (let phase = 0; phase < sent.length; phase++) all[j++] = sent[phase] ? places[next++] : -1;
  }
  return all;
}

/** 60 bits are whole periods at every rate. */
const inOrder = { places: Int32Array.from({ length: 60 }, (_, j) => j), advance: 60 };

/** The most likely `steps` inputs of an encoder that starts and ends in state 0, given ln P(1)/P(0) at any scale. */
export function decode(kernels: Kernels, llr: Float32Array, { steps, rate, order, inverted }: Decoding): Uint8Array {
  const needed = codedLength(steps, rate);
  if (llr.length < needed) throw new InputError(`${steps} bits at rate ${rate} need ${needed} LLRs, not ${llr.length}`);
  // The last group may reach past the LLRs, into steps that are not decoded.
  let soft = kernels.blank(Int16Array, llr.length + inOrder.advance);
  soften(kernels, soft, llr, inverted ? -scaleOf(llr) : scaleOf(llr), llr.length);
  if (order || rate !== '1/2') {
    const { places, advance } = order ?? inOrder;
    const all = motherPlaces(kernels, rate, places);
    const groups = Math.ceil((2 * steps) / all.length);
    const pairs = kernels.blank(Int16Array, groups * all.length);
    gather(kernels, pairs, soft, all, all.length, advance, groups);
    soft = pairs;
  }
  const bits = kernels.blank(Uint8Array, steps);
  bestPath(kernels, bits, soft, steps);
  return bits;
}
