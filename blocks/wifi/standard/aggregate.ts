// An A-MPDU: each MPDU follows a delimiter of four bytes, and all but the last are padded to a multiple of four.
import { crc8 } from './checksums.js';

const delimiterBytes = 4;
const signature = 0x4e;
const padded = (bytes: number) => (bytes + 3) & ~3;

export const aggregateLength = (lengths: readonly number[]): number =>
  lengths.reduce((end, length) => padded(end) + delimiterBytes + length, 0);

export function aggregate(mpdus: readonly Uint8Array[]): Uint8Array {
  const psdu = new Uint8Array(aggregateLength(mpdus.map(({ length }) => length)));
  let at = 0;
  for (const mpdu of mpdus) {
    const word = mpdu.length << 4;
    psdu.set([word & 255, word >> 8, crc8(word, 16), signature], at);
    psdu.set(mpdu, at + delimiterBytes);
    at += delimiterBytes + padded(mpdu.length);
  }
  return psdu;
}

/** The MPDUs. After a damaged delimiter it looks for the next, and what lies between counts as one MPDU. */
export function separate(psdu: Uint8Array): Uint8Array[] {
  const mpdus: Uint8Array[] = [];
  let [at, understood] = [0, 0];
  const keepSkipped = (end: number) => {
    if (end > understood + delimiterBytes) mpdus.push(psdu.slice(understood + delimiterBytes, end));
  };
  while (at + delimiterBytes <= psdu.length) {
    const word = psdu[at] + 256 * psdu[at + 1];
    const [start, length] = [at + delimiterBytes, word >> 4];
    if (psdu[at + 3] !== signature || psdu[at + 2] !== crc8(word, 16) || start + length > psdu.length) {
      at = start;
      continue;
    }
    keepSkipped(at);
    // A delimiter of no length is padding.
    if (length > 0) mpdus.push(psdu.slice(start, start + length));
    understood = at = start + padded(length);
  }
  keepSkipped(psdu.length);
  return mpdus;
}
