import { constants, inflateRawSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { messageOf } from '../../base/errors.js';
import { checkUnpackedSize, damaged, type Bytes } from './bytes.js';

/** Zip files hold bare deflate streams; MAT files wrap them in zlib's header and checksum. */
type Wrapping = 'raw' | 'zlib';

/** Deflate's best ratio. */
const mostGrowth = 1032;

function inflate(packed: Buffer, wrapping: Wrapping, options: ZlibOptions): Buffer {
  try {
    return (wrapping === 'raw' ? inflateRawSync : inflateSync)(packed, options);
  } catch (error) {
    const tooLong = error instanceof RangeError;
    throw damaged(`compressed data: ${tooLong ? 'longer than stated' : messageOf(error)}`);
  }
}

/** What the first few kilobytes unpack to: enough for a header, and a few megabytes at the worst. */
export const inflateHead = (packed: Bytes, wrapping: Wrapping): Buffer =>
  inflate(packed.read(0, Math.min(packed.size, 4096)), wrapping, { finishFlush: constants.Z_SYNC_FLUSH });

/** Unpacks exactly `size` bytes, and stops at once if there are more. */
export function inflateAll(packed: Bytes, wrapping: Wrapping, size: number, remedy: string): Buffer {
  if (size > packed.size * mostGrowth) throw damaged('compressed data: shorter than stated');
  checkUnpackedSize(Math.max(size, packed.size), remedy);
  // One chunk, with a byte to spare, so that zlib need not join pieces in a second copy.
  const options = { maxOutputLength: Math.max(size, 1), chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK) };
  const unpacked = inflate(packed.read(0, packed.size), wrapping, options);
  if (unpacked.length !== size) throw damaged('compressed data: shorter than stated');
  return unpacked;
}
