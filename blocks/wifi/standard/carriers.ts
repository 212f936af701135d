// The subcarriers, numbered from the centre of the band, and what is sent on them besides data.
import { scramblerBits } from './scrambler.js';

export const pilotCarriers = [-21, -7, 7, 21];

/** The long training symbol on −28 to 28. Legacy packets leave out two at each end. */
const longTraining = '++' + '++--++-+-++++++--++-+-++++' + '0' + '+--++-+-+-----++--+-+-++++' + '--';
/** The short training symbol on −24, −20 … 24, in units of 1 + j. */
const shortTraining = '+-+--+0--++++';
const signOf = (mark = '0') => ({ '+': 1, '-': -1 })[mark] ?? 0;

export const longTrainingOn = (carrier: number): number => signOf(longTraining[carrier + 28]);
export const shortTrainingOn = (carrier: number): number => signOf(shortTraining[carrier / 4 + 6]);

export interface Band {
  readonly data: Int32Array;
  /** The data subcarriers, and then the pilots. */
  readonly used: Int32Array;
  /** The long training symbol on `used`. */
  readonly training: Int8Array;
}

function bandUpTo(edge: number): Band {
  const all = Array.from({ length: 2 * edge + 1 }, (_, i) => i - edge);
  const data = all.filter((carrier) => carrier !== 0 && !pilotCarriers.includes(carrier));
  const used = [...data, ...pilotCarriers];
  return { data: Int32Array.from(data), used: Int32Array.from(used), training: Int8Array.from(used, longTrainingOn) };
}

export const legacyBand = bandUpTo(26);
export const htBand = bandUpTo(28);

const polarities = Int8Array.from(scramblerBits(127), (bit) => 1 - 2 * bit);
const oneStream = [[1, 1, 1, -1]];
const twoStreams = [
  [1, 1, -1, -1],
  [1, -1, -1, 1],
];

/** Pilot `pilot` of a legacy symbol, counted from L-SIG. */
export const legacyPilot = (symbol: number, pilot: number): number => polarities[symbol % 127] * oneStream[0][pilot];

/** Pilot `pilot` of one stream in a data symbol, counted from 0. */
export function dataPilot(ht: boolean, streams: number, stream: number, symbol: number, pilot: number): number {
  if (!ht) return legacyPilot(symbol + 1, pilot);
  return polarities[(symbol + 3) % 127] * (streams === 1 ? oneStream : twoStreams)[stream][(symbol + pilot) % 4];
}

/** The sign with which a stream sends an HT training symbol. */
export const trainingSign = (stream: number, symbol: number): number => (stream === 0 && symbol === 1 ? -1 : 1);
