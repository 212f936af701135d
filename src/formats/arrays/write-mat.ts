// MAT version 5 without compression, which MATLAB, Octave and SciPy all load.
import { elementBytes } from './elements.js';
import { classes, complexFlag, matHeaderBytes, tags } from './mat5.js';
import { countOf, reverseAxes } from './shape.js';
import type { SpooledArray, WriteAt } from './spool.js';
import { stampFor } from './stamp.js';
import { gatherFrom } from './stored.js';

/** The format's limit on one variable is 2 GiB; this leaves room for its header. */
export const mostMatBytes = 2 ** 31 - 1024;
const batchBytes = 2 ** 25;

const padded = (bytes: number) => Math.ceil(bytes / 8) * 8;
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const element = (tag: number, data: Buffer) => Buffer.concat([words(tag, data.length), data], 8 + padded(data.length));

/** MATLAB's first axis varies fastest, so each batch of rows adds a little to every column. */
function writePlanes(write: WriteAt, starts: readonly number[], { shape, type, complex, bytes }: SpooledArray): void {
  const [rows] = shape;
  const im = complex ? 'interleaved' : undefined;
  const gather = gatherFrom(shape, () => ({
    bytes,
    littleEndian: true,
    columnMajor: false,
    re: { offset: 0, type },
    im,
  }));
  const allocate = (length: number) => (type === 'float32' ? new Float32Array(length) : new Float64Array(length));
  const batchRows = Math.ceil(batchBytes / (bytes.size / rows));
  for (let start = 0; start < rows; start += batchRows) {
    const count = Math.min(batchRows, rows - start);
    const batch = gather({ axis: 0, start, count }, allocate);
    for (const [part, planeStart] of starts.entries()) {
      const plane = reverseAxes(part === 0 ? batch.re : batch.im, batch.shape);
      const run = count === rows ? plane.length : count;
      for (let column = 0; column * run < plane.length; column++) {
        write(
          planeStart + (column * rows + start) * elementBytes[type],
          plane.subarray(column * run, (column + 1) * run),
        );
      }
    }
  }
}

/** Returns where the variable ends. */
function writeVariable(write: WriteAt, start: number, array: SpooledArray): number {
  const { name, shape, type, complex } = array;
  const flags = classes.indexOf(type === 'float32' ? 'single' : 'double') | (complex ? complexFlag : 0);
  const header = Buffer.concat([
    element(tags.uint32, words(flags, 0)),
    element(tags.int32, words(...shape, ...(shape.length === 1 ? [1] : []))),
    element(tags.int8, Buffer.from(name)),
  ]);
  const planeBytes = countOf(shape) * elementBytes[type];
  const planeStarts: number[] = [];
  let end = start + 8 + header.length;
  for (let part = 0; part < (complex ? 2 : 1); part++) {
    write(end, words(tags[type], planeBytes));
    planeStarts.push(end + 8);
    write(end + 8 + planeBytes, Buffer.alloc(padded(planeBytes) - planeBytes));
    end += 8 + padded(planeBytes);
  }
  write(start, Buffer.concat([words(tags.matrix, end - start - 8), header]));
  if (planeBytes > 0) writePlanes(write, planeStarts, array);
  return end;
}

export function writeMat(write: WriteAt, arrays: readonly SpooledArray[]): void {
  const size = arrays.reduce((start, array) => writeVariable(write, start, array), matHeaderBytes);
  const text = `MATLAB 5.0 MAT-file, ${stampFor(size)}`.padEnd(116);
  write(0, Buffer.from(`${text}${'\0'.repeat(8)}\x00\x01IM`, 'latin1'));
}
