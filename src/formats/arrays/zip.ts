// A zip file's directory, read in place, so that a stored member of any size can be streamed.
import { InputError } from '../../base/errors.js';
import { damaged, sliceBytes, type Bytes } from './bytes.js';

export const signatures = {
  local: 0x04034b50,
  central: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
} as const;

/** In a 32-bit field: the value is in the zip64 record. */
export const seeZip64 = 0xffffffff;

export interface ZipMember {
  readonly name: string;
  readonly method: 'stored' | 'deflated' | 'encrypted' | 'other';
  readonly crc: number;
  readonly size: number;
  readonly packed: Bytes;
}

const uint64 = (buffer: Buffer, offset: number) => Number(buffer.readBigUInt64LE(offset));

function findDirectory(file: Bytes): { offset: number; size: number; count: number } {
  const tailStart = Math.max(0, file.size - 22 - 0xffff);
  const tail = file.read(tailStart, file.size - tailStart);
  const endsHere = (at: number) =>
    tail.readUInt32LE(at) === signatures.end && at + 22 + tail.readUInt16LE(at + 20) <= tail.length;
  let at = tail.length - 22;
  while (at >= 0 && !endsHere(at)) at--;
  if (at < 0) throw new InputError('the file is truncated: its zip directory is missing; copy or save it again');

  const locator = tailStart + at >= 20 ? file.read(tailStart + at - 20, 20) : undefined;
  if (locator?.readUInt32LE(0) !== signatures.locator64) {
    return { count: tail.readUInt16LE(at + 10), size: tail.readUInt32LE(at + 12), offset: tail.readUInt32LE(at + 16) };
  }
  const end = file.read(uint64(locator, 8), 56);
  if (end.readUInt32LE(0) !== signatures.end64) throw damaged('no zip64 directory');
  return { count: uint64(end, 32), size: uint64(end, 40), offset: uint64(end, 48) };
}

/** Replaces each overflowed value by the next one in the zip64 extra field. */
function widen(values: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at += 4;
  return values.map((value) => {
    if (value !== seeZip64) return value;
    at += 8;
    if (at > extra.length) throw damaged('a zip64 size is missing');
    return uint64(extra, at - 8);
  });
}

function methodOf(record: Buffer): ZipMember['method'] {
  if (record.readUInt16LE(8) & 1) return 'encrypted';
  const method = record.readUInt16LE(10);
  return method === 0 ? 'stored' : method === 8 ? 'deflated' : 'other';
}

export function* zipMembers(file: Bytes): Generator<ZipMember> {
  const { offset, size, count } = findDirectory(file);
  const directory = sliceBytes(file, offset, size);
  let found = 0;
  for (let at = 0; at < size; found++) {
    const record = directory.read(at, 46);
    if (record.readUInt32LE(0) !== signatures.central) throw damaged('unreadable zip directory');
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => record.readUInt16LE(field));
    const name = directory.read(at + 46, nameLength);
    const narrow = [24, 20, 42].map((field) => record.readUInt32LE(field));
    const [unpackedSize, packedSize, start] = widen(narrow, directory.read(at + 46 + nameLength, extraLength));
    at += 46 + nameLength + extraLength + commentLength;

    const local = file.read(start, 30 + nameLength);
    if (local.readUInt32LE(0) !== signatures.local || !local.subarray(30).equals(name)) {
      throw damaged('the zip directory does not match its members');
    }
    const packed = sliceBytes(file, start + 30 + local.readUInt16LE(26) + local.readUInt16LE(28), packedSize);
    yield { name: name.toString(), method: methodOf(record), crc: record.readUInt32LE(16), size: unpackedSize, packed };
  }
  if (found !== count) throw damaged(`the zip directory lists ${found} members of ${count}`);
}
