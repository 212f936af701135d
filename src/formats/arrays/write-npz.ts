// An uncompressed zip file of .npy members. Always zip64, so that small and huge files take one path.
import { crc32 } from 'node:zlib';
import { npyMagic } from './npy.js';
import type { SpooledArray, WriteAt } from './spool.js';
import { stampFor } from './stamp.js';
import { seeZip64, signatures } from './zip.js';

const pieceBytes = 2 ** 22;
const zip64Version = 45;
/** 1 January 1980, the earliest that zip has: the same arrays always make the same file. */
const fixedDate = 0x21;

type Field = readonly [bytes: 2 | 4 | 8, value: number];

function pack(...fields: Field[]): Buffer {
  return Buffer.concat(
    fields.map(([bytes, value]) => {
      const wide = Buffer.alloc(8);
      wide.writeBigUInt64LE(BigInt(value));
      return wide.subarray(0, bytes);
    }),
  );
}

function npyHeader({ shape, type, complex }: SpooledArray): Buffer {
  const width = type === 'float32' ? 4 : 8;
  const descr = complex ? `<c${2 * width}` : `<f${width}`;
  const sizes = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${sizes}), }`;
  const text = `${fields.padEnd(Math.ceil((fields.length + 11) / 64) * 64 - 11)}\n`;
  return Buffer.concat([Buffer.from(`${npyMagic}\x01\x00`, 'latin1'), pack([2, text.length]), Buffer.from(text)]);
}

interface Member {
  readonly name: Buffer;
  readonly start: number;
  readonly size: number;
  readonly crc: number;
}

const zip64Extra = (values: number[]) =>
  pack([2, 1], [2, 8 * values.length], ...values.map((value): Field => [8, value]));

/** What a member's two headers share. */
function sharedFields({ name, crc }: Member, extra: Buffer): Buffer {
  const flagsMethodAndTime = Buffer.alloc(6);
  const rest = pack([2, fixedDate], [4, crc], [4, seeZip64], [4, seeZip64], [2, name.length], [2, extra.length]);
  return Buffer.concat([pack([2, zip64Version]), flagsMethodAndTime, rest]);
}

function localHeader(member: Member): Buffer {
  const extra = zip64Extra([member.size, member.size]);
  return Buffer.concat([pack([4, signatures.local]), sharedFields(member, extra), member.name, extra]);
}

function centralHeader(member: Member): Buffer {
  const extra = zip64Extra([member.size, member.size, member.start]);
  const commentDiskAndAttributes = Buffer.alloc(10);
  const start = pack([4, signatures.central], [2, zip64Version]);
  const fields = [sharedFields(member, extra), commentDiskAndAttributes, pack([4, seeZip64])];
  return Buffer.concat([start, ...fields, member.name, extra]);
}

function directoryOf(members: readonly Member[], start: number): Buffer {
  const headers = Buffer.concat(members.map(centralHeader));
  const count = members.length;
  const records = Buffer.concat([
    headers,
    pack([4, signatures.end64], [8, 44], [2, zip64Version], [2, zip64Version], [4, 0], [4, 0]),
    pack([8, count], [8, count], [8, headers.length], [8, start]),
    pack([4, signatures.locator64], [4, 0], [8, start + headers.length], [4, 1]),
    pack([4, signatures.end], [2, 0], [2, 0], [2, count], [2, count], [4, headers.length]),
    pack([4, Math.min(start, seeZip64)], [2, stampFor(0).length]),
  ]);
  return Buffer.concat([records, Buffer.from(stampFor(start + records.length + stampFor(0).length))]);
}

function writeMember(write: WriteAt, start: number, array: SpooledArray): Member {
  const header = npyHeader(array);
  const member = {
    name: Buffer.from(`${array.name}.npy`),
    start,
    size: header.length + array.bytes.size,
    crc: crc32(header),
  };
  const data = start + localHeader(member).length + header.length;
  for (let at = 0; at < array.bytes.size; at += pieceBytes) {
    const piece = array.bytes.read(at, Math.min(pieceBytes, array.bytes.size - at));
    member.crc = crc32(piece, member.crc);
    write(data + at, piece);
  }
  write(start, Buffer.concat([localHeader(member), header]));
  return member;
}

export function writeNpz(write: WriteAt, arrays: readonly SpooledArray[]): void {
  let end = 0;
  const members = arrays.map((array) => {
    const member = writeMember(write, end, array);
    end += localHeader(member).length + member.size;
    return member;
  });
  write(end, directoryOf(members, end));
}
