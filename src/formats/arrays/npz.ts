import { crc32 } from 'node:zlib';
import { InputError, isInputError } from '../../base/errors.js';
import { damaged, memoryBytes, once, type Bytes } from './bytes.js';
import { inflateAll, inflateHead } from './inflate.js';
import { readNpy } from './npy.js';
import { addEntry, unsupported, type Entry } from './stored.js';
import { zipMembers, type ZipMember } from './zip.js';

const pieceBytes = 2 ** 22;

function verified(bytes: Bytes, expected: number): Bytes {
  let crc = 0;
  for (let at = 0; at < bytes.size; at += pieceBytes) {
    crc = crc32(bytes.read(at, Math.min(pieceBytes, bytes.size - at)), crc);
  }
  if (crc !== expected) throw damaged('wrong checksum');
  return bytes;
}

function readMember(name: string, { method, crc, size, packed }: ZipMember): Entry {
  if (method === 'stored') {
    return readNpy(name, { head: packed, size: packed.size, streams: true, whole: once(() => verified(packed, crc)) });
  }
  if (method !== 'deflated') {
    const how = method === 'encrypted' ? method : 'compressed by a method other than deflate';
    throw new InputError(`it is ${how}; save it with np.savez or np.savez_compressed`);
  }
  const remedy = 'save it with np.savez, uncompressed, so that it can be streamed';
  const whole = once(() => verified(memoryBytes(inflateAll(packed, 'raw', size, remedy)), crc));
  return readNpy(name, { head: memoryBytes(inflateHead(packed, 'raw')), size, streams: false, whole });
}

function entryOf(member: ZipMember): Entry {
  if (!member.name.endsWith('.npy')) return unsupported(member.name, [], 'other file', 'choose a numeric array');
  const name = member.name.slice(0, -4);
  try {
    return readMember(name, member);
  } catch (error) {
    if (!isInputError(error)) throw error;
    return { name, shape: [], type: 'unreadable', complex: false, problem: `cannot be read: ${error.reason}` };
  }
}

export function readNpz(file: Bytes): Entry[] {
  const entries: Entry[] = [];
  let arrays = 0;
  for (const member of zipMembers(file)) {
    if (member.name.endsWith('.npy')) arrays++;
    addEntry(entries, entryOf(member));
  }
  if (entries.length > 0 && arrays === 0) {
    throw new InputError('is a zip file with no .npy array in it; unpack it, or save the arrays with np.savez');
  }
  return entries;
}
