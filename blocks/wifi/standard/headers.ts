// L-SIG and HT-SIG. A header is a number of 24 or 48 bits, whose lowest is sent first.
import type { WifiFormat } from '../fields.js';
import { crc8 } from './checksums.js';
import { layoutOf, legacyFormat, longSymbol, starts } from './formats.js';

export const mostLegacyBytes = 4095;
export const mostHtBytes = 65535;

const rateCodes = [11, 15, 10, 14, 9, 13, 8, 12];

/** Each field's first bit and width. */
const lSig = { rate: [0, 4], bytes: [5, 12], parity: [17, 1] } as const;
const htSig = {
  mcs: [0, 7],
  wide: [7, 1],
  bytes: [8, 16],
  smoothing: [24, 1],
  notSounding: [25, 1],
  reserved: [26, 1],
  aggregate: [27, 1],
  stbc: [28, 2],
  ldpc: [30, 1],
  shortGuard: [31, 1],
  extensionStreams: [32, 2],
  crc: [34, 8],
} as const;

type Field = readonly [first: number, width: number];
const powers = Array.from({ length: 49 }, (_, bit) => 2 ** bit);
const read = (header: number, [first, width]: Field) => Math.floor(header / powers[first]) % powers[width];
const placed = (value: number | boolean, [first]: Field) => Number(value) * powers[first];
const parityOf = (word: number): number => (word ? (word & 1) ^ parityOf(word >> 1) : 0);

export const bitsOf = (header: number, count: number): Uint8Array =>
  Uint8Array.from({ length: count }, (_, bit) => read(header, [bit, 1]));

export const headerOf = (bits: Uint8Array): number => bits.reduceRight((header, bit) => 2 * header + bit, 0);

/** In an HT packet, L-SIG states the bytes that would last as long at 6 Mbit/s. */
export const legacyLengthOf = (format: WifiFormat): number =>
  format.ht ? 3 * Math.ceil((layoutOf(format).end - starts.afterSignal) / longSymbol) - 3 : format.bytes;

export function writeLSig(format: WifiFormat): number {
  const fields = placed(rateCodes[format.ht ? 0 : format.mcs], lSig.rate) + placed(legacyLengthOf(format), lSig.bytes);
  return fields + placed(parityOf(fields), lSig.parity);
}

export function readLSig(header: number): WifiFormat | undefined {
  const mcs = rateCodes.indexOf(read(header, lSig.rate));
  const bytes = read(header, lSig.bytes);
  return mcs < 0 || bytes === 0 || parityOf(header) ? undefined : legacyFormat(mcs, bytes);
}

export function writeHtSig(format: WifiFormat): number {
  const stated = ['mcs', 'bytes', 'smoothing', 'aggregate', 'shortGuard', 'extensionStreams'] as const;
  const fixed = placed(1, htSig.notSounding) + placed(1, htSig.reserved);
  const fields = stated.reduce((sum, name) => sum + placed(format[name], htSig[name]), fixed);
  return fields + placed(crc8(fields, htSig.crc[0]), htSig.crc);
}

export const isHtSig = (header: number): boolean => crc8(header, htSig.crc[0]) === read(header, htSig.crc);

/** The format, or the name of what keeps it from being decoded. */
export function readHtSig(header: number, antennas: number): WifiFormat | string {
  const [mcs, bytes] = [read(header, htSig.mcs), read(header, htSig.bytes)];
  if (read(header, htSig.wide)) return '40 MHz';
  if (read(header, htSig.stbc)) return 'STBC';
  if (read(header, htSig.ldpc)) return 'LDPC';
  if (mcs < 32 && mcs >> 3 >= antennas) return 'more streams than antennas';
  if (mcs > 15) return 'MCS above 15';
  if (bytes === 0) return 'sounding without data';
  return {
    ht: true,
    mcs,
    bytes,
    shortGuard: read(header, htSig.shortGuard) === 1,
    aggregate: read(header, htSig.aggregate) === 1,
    smoothing: read(header, htSig.smoothing) === 1,
    extensionStreams: read(header, htSig.extensionStreams),
  };
}
