// The sizes of 3GPP TS 38.212's LDPC codes: sections 5.2.2, 5.4.2.1 and 7.2.
import { InputError, type Modulation } from '../../../../src/api.js';
import type { Code } from '../../../shared/bit-fields.js';
import { bitsOf, expectMultiple, expectWholeSymbols } from '../../shared/sizes.js';
import { mcsOf } from './mcs.js';

/** One bare codeword (`ldpc`), or a transport block with its CRCs (`nr`). */
export interface LdpcCode extends Code {
  readonly kind: 'ldpc' | 'nr';
  readonly baseGraph: 1 | 2;
  /** Z. */
  readonly lifting: number;
  /** C codewords, each of K′ bits with their CRCs and without the fillers. */
  readonly codewords: number;
  readonly messageBits: number;
  readonly rv: number;
  readonly layers: number;
  /** What the bit interleaver arranges for; without it there is no interleaver. */
  readonly modulation?: Modulation;
}

export const baseGraphs = {
  1: { messageColumns: 22, columns: 68, rvStarts: [0, 17, 33, 56] },
  2: { messageColumns: 10, columns: 52, rvStarts: [0, 13, 25, 43] },
} as const;

const largestLifting = 384;

/** Set i holds its first member times each power of 2. */
export const liftingSets = [2, 3, 5, 7, 9, 11, 13, 15].map((first) =>
  Array.from({ length: Math.floor(Math.log2(largestLifting / first)) + 1 }, (_, power) => first * 2 ** power),
);
const liftings = liftingSets.flat().toSorted((a, b) => a - b);

const capacityOf = (baseGraph: 1 | 2, lifting = largestLifting) => baseGraphs[baseGraph].messageColumns * lifting;

const baseGraphFor = (payloadBits: number, rate: number): 1 | 2 =>
  payloadBits <= 292 || (payloadBits <= 3824 && rate <= 0.67) || rate <= 0.25 ? 2 : 1;

/** Short blocks of base graph 2 use fewer of its columns. `blockBits` is B, the size before segmentation. */
function liftingFor(baseGraph: 1 | 2, blockBits: number, messageBits: number): number {
  const fewer = blockBits > 560 ? 9 : blockBits > 192 ? 8 : 6;
  const columns = baseGraph === 2 && blockBits <= 640 ? fewer : baseGraphs[baseGraph].messageColumns;
  return liftings.find((lifting) => columns * lifting >= messageBits)!;
}

function expectRateUpToOne(bits: number, codedBits: number, step: number, what: string): void {
  if (bits <= codedBits) return;
  const least = Math.ceil(bits / step) * step;
  throw new InputError(
    `${bits} ${what} in ${codedBits} coded bits is a rate above 1; the nearest \`codedBits\` that fits is ${least}`,
  );
}

export interface CodewordSettings {
  readonly codedBits: number;
  readonly modulation?: Modulation;
  readonly baseGraph?: number;
  readonly lifting?: number;
}

export function checkCodeword({ codedBits, modulation, lifting }: Partial<CodewordSettings>): void {
  if (codedBits && modulation) expectWholeSymbols(codedBits, modulation);
  if (!lifting || liftings.includes(lifting)) return;
  const nearest = [liftings.findLast((size) => size < lifting), liftings.find((size) => size > lifting)];
  throw new InputError(`there is no lifting ${lifting}; the nearest are ${nearest.join(' and ')}`);
}

export function codewordCode(payloadBits: number, settings: CodewordSettings): LdpcCode {
  const { codedBits, modulation } = settings;
  const usual = payloadBits > capacityOf(2) ? 1 : baseGraphFor(payloadBits, payloadBits / codedBits);
  const baseGraph = (settings.baseGraph as 1 | 2 | undefined) ?? usual;
  const most = capacityOf(baseGraph, settings.lifting);
  if (payloadBits > most) {
    throw new InputError(
      `${payloadBits} bits do not fit one codeword; the nearest count that does is ${most}, and \`nr-encoder\` takes any`,
    );
  }
  expectRateUpToOne(payloadBits, codedBits, modulation ? bitsOf(modulation) : 1, 'bits');
  const lifting = settings.lifting ?? liftingFor(baseGraph, payloadBits, payloadBits);
  const sizes = { payloadBits, codedBits, baseGraph, lifting, codewords: 1, messageBits: payloadBits };
  return { kind: 'ldpc', ...sizes, rv: 0, layers: 1, ...(modulation && { modulation }) };
}

export interface TransportSettings {
  readonly codedBits?: number;
  readonly modulation?: Modulation;
  readonly rate?: number;
  readonly layers: number;
  readonly rv: number;
  readonly mcs?: number;
  readonly mcsTable: number;
}

/** The modulation, the target rate, and the step in which coded bits come. */
export function schemeOf(settings: TransportSettings): { modulation: Modulation; rate?: number; step: number } {
  const { mcs, layers, codedBits } = settings;
  if (mcs !== undefined && (settings.modulation || settings.rate)) {
    throw new InputError('`mcs` sets the modulation and the rate; leave out `modulation` and `rate`, or `mcs`');
  }
  const { modulation = 'qpsk', rate } = mcs === undefined ? settings : mcsOf(mcs, settings.mcsTable);
  if (!codedBits && !rate) throw new InputError('give `codedBits`, `rate` or `mcs`');
  const step = layers * bitsOf(modulation);
  if (codedBits) expectMultiple(codedBits, step, `${modulation} symbols${layers > 1 ? ` on ${layers} layers` : ''}`);
  return { modulation, rate, step };
}

/** The lengths of the CRC on the whole payload, and on each codeword. */
export function crcBitsOf({ kind, payloadBits, codewords }: Pick<LdpcCode, 'kind' | 'payloadBits' | 'codewords'>) {
  if (kind === 'ldpc') return { whole: 0, each: 0 };
  return { whole: payloadBits > 3824 ? 24 : 16, each: codewords > 1 ? 24 : 0 };
}

export function transportCode(payloadBits: number, settings: TransportSettings): LdpcCode {
  const { modulation, rate, step } = schemeOf(settings);
  const { codedBits = Math.ceil(payloadBits / rate! / step - 1e-9) * step, rv, layers } = settings;
  const baseGraph = baseGraphFor(payloadBits, rate ?? payloadBits / codedBits);
  const blockBits = payloadBits + crcBitsOf({ kind: 'nr', payloadBits, codewords: 1 }).whole;
  const most = capacityOf(baseGraph);
  const codewords = blockBits <= most ? 1 : Math.ceil(blockBits / (most - 24));
  const messageBits = Math.ceil(blockBits / codewords) + crcBitsOf({ kind: 'nr', payloadBits, codewords }).each;
  expectRateUpToOne(codewords * messageBits, codedBits, step, 'bits, with their CRC,');
  const lifting = liftingFor(baseGraph, blockBits, messageBits);
  return { kind: 'nr', payloadBits, codedBits, baseGraph, lifting, codewords, messageBits, rv, layers, modulation };
}

/** Refuses a code that no encoder gives, as a file may hold, since the kernels trust its sizes. */
export function expectSound(code: LdpcCode): void {
  const { payloadBits, codedBits, baseGraph, lifting, codewords, messageBits, rv, layers, modulation } = code;
  const { whole, each } = crcBitsOf(code);
  const isSound =
    [payloadBits, codedBits, codewords, messageBits, layers].every((count) => Number.isInteger(count) && count > 0) &&
    baseGraphs[baseGraph]?.rvStarts[rv] !== undefined &&
    liftings.includes(lifting) &&
    messageBits <= capacityOf(baseGraph, lifting) &&
    messageBits === Math.ceil((payloadBits + whole) / codewords) + each &&
    codewords * messageBits <= codedBits &&
    codedBits % (layers * (modulation ? bitsOf(modulation) : 1)) === 0;
  if (!isSound) throw new InputError(`the sizes of the frame's code do not go together: ${JSON.stringify(code)}`);
}
