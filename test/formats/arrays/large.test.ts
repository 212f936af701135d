import { closeSync, openSync, readFileSync, truncateSync, writeSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openArrayFile } from '../../../src/formats/arrays/index.js';
import { fixture, npyBytes, scratchFile } from './support.js';

const overLimit = /`H` cannot be read: it unpacks to \d+ MiB, over the limit of 1024 MiB/;

/** Bytes that deflate cannot shrink. */
function noise(length) {
  let state = 1;
  return Buffer.from(Uint8Array.from({ length }, () => (state = (state * 48271) % 2147483647) >> 8));
}

/** A compressed .npz file whose directory gives the member another size. */
function npzClaiming(size, member) {
  const zip = Buffer.from(zipSync({ 'H.npy': member }, { level: 1 }));
  zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
  return scratchFile('H.npz', zip);
}

test('an 8 GiB array is streamed, and refused whole', async () => {
  const path = scratchFile('H.npy', npyBytes('<c8', [2 ** 28, 4]));
  truncateSync(path, 128 + 2 ** 33);
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, Float32Array.of(3, -4), 0, 8, 128 + 2 ** 33 - 8);
  closeSync(descriptor);

  const H = (await openArrayFile(path)).pick();
  const { re, im } = H.read({ start: 2 ** 28 - 1, count: 1 });
  expect([...re, ...im]).toEqual([0, 0, 0, 3, 0, 0, 0, -4]);
  expect(() => H.read()).toThrow(overLimit);
});

test('a MAT v7.3 array of 8 TiB is listed, and refused whole', async () => {
  const H = (await openArrayFile(fixture('vast-v7.3.mat'))).pick();
  expect(H.shape).toEqual([2 ** 20, 2 ** 20]);
  expect(() => H.read()).toThrow(overLimit);
});

test('ranges hold across the pieces in which a file is read', async () => {
  const [rows, columns] = [3, 300_000];
  const values = Int32Array.from({ length: rows * columns }, (_, i) => i);
  const path = scratchFile('H.npy', npyBytes('<i4', [rows, columns], Buffer.from(values.buffer)));
  const H = (await openArrayFile(path)).pick();
  for (const [start, count] of [
    [0, columns],
    [7, columns - 9],
    [5, 2],
  ]) {
    const { re } = H.read({ axis: 1, start, count });
    expect(re.findIndex((value, i) => value !== Math.floor(i / count) * columns + start + (i % count))).toBe(-1);
  }
});

test('a compressed member over the limit is listed, and refused before it is unpacked', async () => {
  const path = npzClaiming(128 + 2 ** 31, npyBytes('<c8', [2 ** 28], noise(2 ** 21 + 2 ** 16)));
  const H = (await openArrayFile(path)).pick();
  expect(H).toMatchObject({ shape: [2 ** 28], streams: false });
  expect(() => H.read({ start: 0, count: 1 })).toThrow(
    /over the limit of 1024 MiB; save it with np.savez, uncompressed/,
  );
});

test('a member that unpacks to more than it states is stopped there', async () => {
  const H = (await openArrayFile(npzClaiming(136, npyBytes('<c8', [1], Buffer.alloc(2 ** 22))))).pick();
  expect(() => H.read()).toThrow(/longer than stated/);
});

test('a member that states more than deflate could give is refused', async () => {
  const H = (await openArrayFile(npzClaiming(128 + 2 ** 29, npyBytes('<c8', [2 ** 26])))).pick();
  expect(() => H.read({ start: 0, count: 1 })).toThrow(/shorter than stated/);
});

test('a MAT v7 variable over the limit does not hide the others', async () => {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const header = words(14, 48 + 2 ** 31, 6, 8, 6, 0, 5, 8, 2 ** 14, 2 ** 14, 0x10001, 'G'.charCodeAt(0), 9, 2 ** 31);
  const packed = deflateSync(Buffer.concat([header, noise(2 ** 21 + 2 ** 16)]), { level: 1 });
  const bytes = Buffer.concat([readFileSync(fixture('v7.mat')), words(15, packed.length), packed]);
  const file = await openArrayFile(scratchFile('H.mat', bytes));
  expect(() => file.pick('G').read({ start: 0, count: 1 })).toThrow(/over the limit of 1024 MiB; save it with -v7.3/);
  expect(file.pick('H').read().re[23]).toBe(24);
});
