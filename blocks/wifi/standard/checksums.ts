export const fcsBytes = 4;

const crc32Steps = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ crc32Steps[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
}

/** The CRC-32 of any bytes that are followed by their own. */
const residue = 0x2144df1c;

export const hasGoodFcs = (mpdu: Uint8Array): boolean => mpdu.length > fcsBytes && crc32(mpdu) === residue;

/** Fills in the last four bytes. */
export function writeFcs(mpdu: Uint8Array): void {
  const end = mpdu.length - fcsBytes;
  new DataView(mpdu.buffer, mpdu.byteOffset).setUint32(end, crc32(mpdu.subarray(0, end)), true);
}

/** The CRC of HT-SIG and of delimiters. Both it and the `count` bits of `word` have their first bit lowest. */
export function crc8(word: number, count: number): number {
  let crc = 0xff;
  for (let i = 0; i < count; i++, word = Math.floor(word / 2)) crc = (crc >> 1) ^ ((crc ^ word) & 1 ? 0xe0 : 0);
  return crc ^ 0xff;
}
