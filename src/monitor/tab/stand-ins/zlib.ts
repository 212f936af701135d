import { Inflate, Unzlib } from 'fflate';

interface Options {
  /** Any value means that the input may be only the start of a stream. */
  readonly finishFlush?: number;
  readonly maxOutputLength?: number;
}

export const constants = { Z_SYNC_FLUSH: 2, Z_MIN_CHUNK: 64 };

/** Small enough that no piece unpacks to more than a few megabytes. */
const pieceBytes = 2 ** 14;

function unpack(Stream: typeof Inflate | typeof Unzlib, packed: Buffer, options: Options): Buffer {
  const pieces: Buffer[] = [];
  let size = 0;
  const stream = new Stream((piece: Uint8Array) => {
    if ((size += piece.length) > (options.maxOutputLength ?? Infinity)) throw new RangeError('too long');
    pieces.push(Buffer.from(piece));
  });
  for (let at = 0; at < packed.length; at += pieceBytes) {
    const isLast = at + pieceBytes >= packed.length && options.finishFlush === undefined;
    stream.push(new Uint8Array(packed.subarray(at, at + pieceBytes)), isLast);
  }
  return Buffer.concat(pieces);
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (const byte of bytes) high = (high + (low = (low + byte) % 65_521)) % 65_521;
  return high * 2 ** 16 + low;
}

export const inflateRawSync = (packed: Buffer, options: Options): Buffer => unpack(Inflate, packed, options);

/** fflate passes over the checksum. A MAT file may pad the stream behind it. */
export function inflateSync(packed: Buffer, options: Options): Buffer {
  const unpacked = unpack(Unzlib, packed, options);
  if (options.finishFlush !== undefined) return unpacked;
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(adler32(unpacked));
  if (!packed.subarray(-12).includes(checksum)) throw new Error('incorrect data check');
  return unpacked;
}

const crcTable = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function crc32(bytes: Uint8Array, earlier = 0): number {
  let crc = ~earlier;
  for (const byte of bytes) crc = crcTable[(crc ^ byte) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
