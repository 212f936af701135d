// A table of real or complex numbers, as one matrix.
import { InputError, quote } from '../../base/errors.js';
import { numberIn, readSheet } from '../csv/sheet.js';
import { checkUnpackedSize, memoryBytes, type Bytes } from './bytes.js';
import { gatherFrom, type Entry } from './stored.js';

/** NumPy writes (1+2j) and (1+-2j), MATLAB 1+2i, and Excel 1+i. */
function complexIn(cell = ''): (number | undefined)[] {
  const text = cell.replace(/[() ]/g, '').replace('+-', '-');
  if (!/[ij]$/i.test(text)) return [numberIn(text), 0];
  const cut = text.search(/(?<=[\d.])[-+]/);
  const imaginary = text.slice(Math.max(cut, 0), -1).replace(/^[-+]?$/, '$&1');
  return [cut < 0 ? 0 : numberIn(text.slice(0, cut)), numberIn(imaginary)];
}

export function readCsv(name: string, file: Bytes, path: string): Entry {
  // Each cell passes through a string of its own.
  checkUnpackedSize(16 * file.size, 'save it as .npy or MAT');
  const { rows } = readSheet(file.read(0, file.size), path);
  const shape = [rows.length, rows[0].cells.length];
  const uneven = rows.find(({ cells }) => cells.length !== shape[1]);
  if (uneven) {
    throw new InputError(
      `line ${uneven.line} has ${uneven.cells.length} cells, but line ${rows[0].line} has ${shape[1]}`,
    );
  }
  const values = new Float64Array(2 * shape[0] * shape[1]);
  let at = 0;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      for (const part of complexIn(cell)) {
        if (part === undefined) throw new InputError(`${quote(cell)} in line ${line} is not a finite number`);
        values[at++] = part;
      }
    }
  }
  const complex = rows.some(({ cells }) => cells.some((cell) => /[ij]/i.test(cell)));
  const bytes = memoryBytes(Buffer.from(values.buffer));
  const re = { offset: 0, type: 'float64' } as const;
  const gather = gatherFrom(shape, () => ({ bytes, littleEndian: true, columnMajor: false, re, im: 'interleaved' }));
  return { name, shape, type: 'float64', complex, streams: false, gather };
}
