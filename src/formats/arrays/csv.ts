// A table of real or complex numbers, as one matrix, and as the columns that its header names.
import { InputError, quote } from '../../base/errors.js';
import { numberIn, readSheet, type Row, type Sheet } from '../csv/sheet.js';
import { checkUnpackedSize, type Bytes } from './bytes.js';
import { heldArray, type Entry } from './stored.js';

/** NumPy writes (1+2j) and (1+-2j), MATLAB 1+2i, and Excel 1+i. */
function complexIn(cell = ''): (number | undefined)[] {
  const text = cell.replace(/[() ]/g, '').replace('+-', '-');
  if (!/[ij]$/i.test(text)) return [numberIn(text), 0];
  const cut = text.search(/(?<=[\d.])[-+]/);
  const imaginary = text.slice(Math.max(cut, 0), -1).replace(/^[-+]?$/, '$&1');
  return [cut < 0 ? 0 : numberIn(text.slice(0, cut)), numberIn(imaginary)];
}

function valuesOf(rows: readonly Row[]): Float64Array {
  const width = rows[0].cells.length;
  const uneven = rows.find(({ cells }) => cells.length !== width);
  if (uneven) {
    throw new InputError(`line ${uneven.line} has ${uneven.cells.length} cells, but line ${rows[0].line} has ${width}`);
  }
  const values = new Float64Array(2 * rows.length * width);
  let at = 0;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      for (const part of complexIn(cell)) {
        if (part === undefined) throw new InputError(`${quote(cell)} in line ${line} is not a finite number`);
        values[at++] = part;
      }
    }
  }
  return values;
}

const isCounting = (cells: readonly string[], first: number) => cells.every((cell, i) => cell === `${first + i}`);

/** Unless told otherwise, pandas and R number the rows in a first column without a name, and pandas the columns too. */
function withoutNumbering({ header, rows }: Sheet): Sheet {
  const [corner, ...names] = rows[0].cells;
  if (!header && corner === '' && rows.length > 1 && isCounting(names, 0)) {
    return withoutNumbering({ header: rows[0].cells.map(() => ''), rows: rows.slice(1) });
  }
  const labels = rows.map(({ cells }) => cells[0]);
  if (header?.[0] !== '' || rows[0].cells.length < 2 || !(isCounting(labels, 0) || isCounting(labels, 1))) {
    return { header, rows };
  }
  return { header: header.slice(1), rows: rows.map(({ line, cells }) => ({ line, cells: cells.slice(1) })) };
}

function cautionOf({ header, rows: [{ line, cells }] }: Sheet): string | undefined {
  if (header?.some((cell) => numberIn(cell) !== undefined)) {
    return `the row above line ${line} holds words and numbers, and is read as names; if it is values, mend it`;
  }
  if (header || cells.length < 2 || !isCounting(cells, 0)) return undefined;
  return `line ${line} counts from 0, and is read as values; if it numbers the columns, take it out`;
}

export function readCsv(name: string, file: Bytes, path: string): Entry[] {
  // Each cell passes through a string of its own.
  checkUnpackedSize(16 * file.size, 'save it as .npy or MAT');
  const sheet = withoutNumbering(readSheet(file.read(0, file.size), path));
  const { header = [], rows } = sheet;
  const [values, width] = [valuesOf(rows), rows[0].cells.length];
  const isComplex = rows[0].cells.map((_, column) => rows.some(({ cells }) => /[ij]/i.test(cells[column])));

  const part = (partName: string, first: number, count: number) => {
    const complex = isComplex.slice(first, first + count).includes(true);
    const parts = complex ? 2 : 1;
    const run = count * parts;
    const valueAt = (i: number) => values[2 * (Math.floor(i / run) * width + first) + ((i % run) * 2) / parts];
    const make = () => new Float64Array(rows.length * run).map((_, i) => valueAt(i));
    return heldArray({ name: partName, shape: [rows.length, count], type: 'float64', complex }, false, make);
  };
  const named = width > 1 ? header.slice(0, width) : [];
  const isUnique = new Set(named).size === named.length;
  const columns = isUnique ? named.flatMap((column, i) => (column ? part(column, i, 1) : [])) : [];
  return [{ ...part(named.includes(name) ? `${name} table` : name, 0, width), caution: cautionOf(sheet) }, ...columns];
}
