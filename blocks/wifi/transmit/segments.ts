// A packet as a list of OFDM symbols, training fields among them.
import type { ComplexArray, Kernels } from '../../../src/api.js';
import type { WifiFormat } from '../fields.js';
import {
  dataPilot,
  htBand,
  legacyBand,
  legacyPilot,
  longTrainingOn,
  shortTrainingOn,
  trainingSign,
  type Band,
} from '../standard/carriers.js';
import { fftSize, layoutOf, legacyFormat, longGuard, longSymbol } from '../standard/formats.js';
import { bitsOf, writeHtSig, writeLSig } from '../standard/headers.js';
import { mapBits } from './map-bits.js';

export interface Segment {
  readonly band: Band;
  /** Its samples, and how many of them come before the start of the transform's period. */
  readonly length: number;
  readonly guard: number;
  /** The second chain's cyclic shift: it sends this many samples early. */
  readonly shift: number;
  /** The value on subcarrier `band.used[k]`, with a mean power of 1. */
  re(k: number, chain: number): number;
  im(k: number, chain: number): number;
}

const none = () => 0;
const legacySymbol = { band: legacyBand, length: longSymbol, guard: longGuard, shift: 4, im: none };
const htShift = 8;

/** Twelve subcarriers carry the power of 52. */
const shortValue = (k: number) => Math.sqrt(13 / 6) * shortTrainingOn(legacyBand.used[k]);
const shortTraining = { ...legacySymbol, re: shortValue, im: shortValue };

/** L-SIG is symbol 0, and HT-SIG, which lies on the Q axis, symbols 1 and 2. */
function headerSegments(kernels: Kernels, header: number, first: number, symbols: number): Segment[] {
  const { re } = mapBits(kernels, bitsOf(header, 24 * symbols), { ...layoutOf(legacyFormat(0, 1)), symbols });
  const count = legacyBand.data.length;
  return Array.from({ length: symbols }, (_, t) => {
    const onAxis = (k: number, used: boolean) => (used && k < count ? re[k * symbols + t] : 0);
    return {
      ...legacySymbol,
      re: (k) => (k < count ? onAxis(k, first === 0) : legacyPilot(first + t, k - count)),
      im: (k) => onAxis(k, first > 0),
    };
  });
}

export function segmentsOf(kernels: Kernels, format: WifiFormat, data: ComplexArray): Segment[] {
  const { ht } = format;
  const { streams, symbols, guard, carriers } = layoutOf(format);
  const legacyPreamble: Segment[] = [
    { ...shortTraining, length: 2 * longSymbol, guard: 0 },
    { ...legacySymbol, length: 2 * longSymbol, guard: 2 * longGuard, re: (k) => legacyBand.training[k] },
    ...headerSegments(kernels, writeLSig(format), 0, 1),
  ];
  const body = ht ? { ...legacySymbol, band: htBand, shift: htShift } : legacySymbol;
  const htPreamble = (): Segment[] => [
    ...headerSegments(kernels, writeHtSig(format), 1, 2),
    { ...shortTraining, shift: htShift },
    ...Array.from({ length: streams }, (_, t): Segment => {
      return { ...body, re: (k, chain) => trainingSign(chain, t) * longTrainingOn(htBand.used[k]) };
    }),
  ];
  const dataSymbols = Array.from({ length: symbols }, (_, t): Segment => {
    const at = (k: number, chain: number) => (k * streams + chain) * symbols + t;
    return {
      ...body,
      length: fftSize + guard,
      guard,
      re: (k, chain) => (k < carriers ? data.re[at(k, chain)] : dataPilot(ht, streams, chain, t, k - carriers)),
      im: (k, chain) => (k < carriers ? data.im[at(k, chain)] : 0),
    };
  });
  return [...legacyPreamble, ...(ht ? htPreamble() : []), ...dataSymbols];
}
