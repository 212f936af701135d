// Taking frames apart and joining them along time.

import type { ComplexArray } from './complex-array.js';
import type { AnyFrame, Fields, Symbols } from './frame.js';

type Numbers = Float32Array | Uint16Array;

/** What a block that changes the rate reads, and gives anew through `atRate`. */
export const rateFields = ['sampleRateHz', 'samplesPerSymbol', 'noisePower'] as const;
type Rates = Partial<Pick<Fields, (typeof rateFields)[number]>>;

/** Those of `rateFields` that the frame has, after a change to `ratio` output samples for each input sample. */
export function atRate(frame: Readonly<Rates>, ratio: number): Rates {
  const rates: Rates = {};
  for (const field of rateFields) if (frame[field] !== undefined) rates[field] = frame[field] * ratio;
  return rates;
}

/** The sample times in a frame. */
export const lengthOf = ({ signal, estimate }: Partial<Fields>): number | undefined => (signal ?? estimate)?.shape[2];

const like = <T extends Numbers>(array: T, length: number) =>
  new (array.constructor as new (length: number) => T)(length);

function sliceRows<T extends Numbers>(array: T, rows: number, from: number, to: number): T {
  const [length, width] = [array.length / rows, to - from];
  const part = like(array, rows * width);
  for (let row = 0; row < rows; row++) part.set(array.subarray(row * length + from, row * length + to), row * width);
  return part;
}

function joinRows<T extends Numbers>(arrays: readonly T[], rows: number): T {
  const size = arrays.reduce((sum, { length }) => sum + length, 0);
  const whole = like(arrays[0], size);
  for (let row = 0, at = 0; row < rows; row++) {
    for (const array of arrays) {
      const length = array.length / rows;
      whole.set(array.subarray(row * length, (row + 1) * length), at);
      at += length;
    }
  }
  return whole;
}

/** A copy, which is yours to keep, of the sample times from `from` up to `to`. */
export function sliceSamples({ shape, re, im }: ComplexArray, from = 0, to = shape[2]): ComplexArray {
  const rows = shape[0] * shape[1];
  return {
    shape: [shape[0], shape[1], to - from],
    re: sliceRows(re, rows, from, to),
    im: sliceRows(im, rows, from, to),
  };
}

/** A copy, which is yours to keep, of the parts one after another in time. */
export function joinSamples(parts: readonly ComplexArray[]): ComplexArray {
  const [carriers, streams] = parts[0].shape;
  const [re, im] = [parts.map((part) => part.re), parts.map((part) => part.im)];
  const length = parts.reduce((sum, { shape }) => sum + shape[2], 0);
  return {
    shape: [carriers, streams, length],
    re: joinRows(re, carriers * streams),
    im: joinRows(im, carriers * streams),
  };
}

export function sliceSymbols({ indices, values, constellation }: Symbols, from = 0, to = values.shape[2]): Symbols {
  const rows = values.shape[0] * values.shape[1];
  return { indices: sliceRows(indices, rows, from, to), values: sliceSamples(values, from, to), constellation };
}

export function joinSymbols(parts: readonly Symbols[]): Symbols {
  const values = joinSamples(parts.map((part) => part.values));
  const indices = parts.map((part) => part.indices);
  return {
    indices: joinRows(indices, values.shape[0] * values.shape[1]),
    values,
    constellation: parts[0].constellation,
  };
}

/** The part of a cut from sample `from` up to `to`. The symbols that were sent are shared out in proportion. */
export function sliceCut(frame: AnyFrame, from: number, to: number): AnyFrame {
  const { signal, estimate, symbols, llr, streamStart = 0 } = frame;
  const length = lengthOf(frame) ?? 0;
  const share = (count: number) => [from, to].map((time) => (length ? Math.floor((time * count) / length) : 0));
  const part: Partial<Fields> = { streamStart: streamStart + from };
  if (signal) part.signal = sliceSamples(signal, from, to);
  if (symbols) part.symbols = sliceSymbols(symbols, ...share(symbols.values.shape[2]));
  if (estimate) part.estimate = sliceSamples(estimate, ...share(estimate.shape[2]));
  if (estimate && llr) {
    const [first, end] = share(estimate.shape[2]).map((time) => time && (time * llr.length) / estimate.re.length);
    part.llr = sliceRows(llr, estimate.shape[0] * estimate.shape[1], first, end);
  }
  return { ...frame, ...part };
}
