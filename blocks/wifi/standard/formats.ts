// What follows from a packet's headers: its rate, and where its parts lie. Times are samples at 20 MS/s.
import type { WifiFormat } from '../fields.js';

export const nominalRateHz = 20e6;
export const fftSize = 64;
export const longGuard = 16;
export const longSymbol = fftSize + longGuard;
/** The short training field repeats with this period. */
export const shortPeriod = 16;
export const starts = { longTrainingGuard: 160, longTraining: 192, signal: 320, afterSignal: 400, htTraining: 640 };

export const serviceBits = 16;
export const tailBits = 6;

const bitsOf = { bpsk: 1, qpsk: 2, '16qam': 4, '64qam': 6 } as const;
const fractionOf = { '1/2': 1 / 2, '2/3': 2 / 3, '3/4': 3 / 4, '5/6': 5 / 6 } as const;
type Scheme = readonly [keyof typeof bitsOf, keyof typeof fractionOf];

export const legacyRatesMbps = [6, 9, 12, 18, 24, 36, 48, 54];
const legacySchemes: readonly Scheme[] = [
  ['bpsk', '1/2'],
  ['bpsk', '3/4'],
  ['qpsk', '1/2'],
  ['qpsk', '3/4'],
  ['16qam', '1/2'],
  ['16qam', '3/4'],
  ['64qam', '2/3'],
  ['64qam', '3/4'],
];
const htSchemes: readonly Scheme[] = [...legacySchemes.toSpliced(1, 1), ['64qam', '5/6']];

export const legacyFormat = (mcs: number, bytes: number): WifiFormat => ({
  ht: false,
  mcs,
  bytes,
  shortGuard: false,
  aggregate: false,
  smoothing: true,
  extensionStreams: 0,
});

export function layoutOf({ ht, mcs, bytes, shortGuard, extensionStreams }: WifiFormat) {
  const [modulation, rate] = ht ? htSchemes[mcs % 8] : legacySchemes[mcs];
  const streams = ht ? 1 + (mcs >> 3) : 1;
  const carriers = ht ? 52 : 48;
  const bitsPerCarrier = bitsOf[modulation];
  const bitsPerSymbol = Math.round(carriers * streams * bitsPerCarrier * fractionOf[rate]);
  const bitsToTailEnd = serviceBits + 8 * bytes + tailBits;
  const symbols = Math.ceil(bitsToTailEnd / bitsPerSymbol);
  const guard = shortGuard ? longGuard / 2 : longGuard;
  const htTrainingSymbols = streams + [0, 1, 2, 4][extensionStreams];
  const dataStart = ht ? starts.htTraining + htTrainingSymbols * longSymbol : starts.afterSignal;
  return {
    modulation,
    rate,
    streams,
    carriers,
    bitsPerCarrier,
    /** Before the code, over all streams. */
    bitsPerSymbol,
    bitsToTailEnd,
    symbols,
    guard,
    dataStart,
    end: dataStart + symbols * (fftSize + guard),
  };
}

export type Layout = ReturnType<typeof layoutOf>;
