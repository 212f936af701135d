import { InputError, quote } from '../../base/errors.js';
import { damaged, truncated, type Bytes } from './bytes.js';
import { elementBytes, isElementType } from './elements.js';
import { countOf, mostAxes } from './shape.js';
import { gatherFrom, unsupported, type Entry } from './stored.js';
import type { ElementType } from './types.js';

export const npyMagic = '\x93NUMPY';
const longestHeader = 2 ** 20;

interface Header {
  /** NumPy's `descr`, or undefined where that is a list of fields. */
  readonly dtype?: string;
  readonly columnMajor: boolean;
  readonly shape: readonly number[];
  readonly dataOffset: number;
}

function readHeader(bytes: Bytes): Header {
  const start = bytes.read(0, 12);
  if (start.toString('latin1', 0, 6) !== npyMagic) throw damaged('an array lacks the .npy signature');
  const version = start[6];
  if (version < 1 || version > 3) throw new InputError(`.npy version ${version} is not supported; versions 1 to 3 are`);
  const [offset, length] = version === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  if (length > longestHeader) throw damaged(`a header of ${length} bytes`);
  const text = bytes.read(offset, length).toString('latin1').replaceAll('"', "'").replace(/\s/g, '');

  const descr = /'descr':(?:'([^']{1,40})'|[[(])/.exec(text);
  const order = /'fortran_order':(True|False)[,}]/.exec(text);
  // Python 2 wrote long integers as 10L.
  const sizes = /'shape':\(((?:\d{1,15}L?(?:,|(?=\)))){0,65})\)/.exec(text);
  const shape = sizes?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!descr || !order || !sizes || shape.length > mostAxes) throw damaged(`unreadable header ${quote(text)}`);
  return { dtype: descr[1], columnMajor: order[1] === 'True', shape, dataOffset: offset + length };
}

function readDtype(dtype: string): { type: ElementType; complex: boolean; littleEndian: boolean } | undefined {
  const [, order, kind, size] = /^([<>|=]?)([biufc])(\d+)$/.exec(dtype) ?? [];
  const bits = 8 * Number(size);
  const names: Record<string, string> = {
    b: bits === 8 ? 'bool' : '',
    i: `int${bits}`,
    u: `uint${bits}`,
    f: `float${bits}`,
    c: `float${bits / 2}`,
  };
  const type = names[kind] ?? '';
  return isElementType(type) ? { type, complex: kind === 'c', littleEndian: order !== '>' } : undefined;
}

function refuse(name: string, { dtype, shape }: Header): Entry {
  if (dtype === undefined)
    return unsupported(name, shape, 'structured array', 'save each field as an array of its own');
  if (/^.?O/.test(dtype)) return unsupported(name, shape, 'pickled objects', 'save plain arrays, with np.savez');
  if (/^.?[SU]/.test(dtype)) return unsupported(name, shape, 'text', 'choose a numeric array');
  const problem = 'has an element type that is not supported; convert it with .astype(complex)';
  return { name, shape, type: `dtype ${quote(dtype)}`, complex: /^.?c/.test(dtype), problem };
}

export interface NpySource {
  /** At least the header. */
  readonly head: Bytes;
  readonly size: number;
  readonly streams: boolean;
  readonly whole: () => Bytes;
}

export function readNpy(name: string, { head, size, streams, whole }: NpySource): Entry {
  const header = readHeader(head);
  const element = readDtype(header.dtype ?? '');
  if (!element) return refuse(name, header);
  const { type, complex, littleEndian } = element;
  const { shape, columnMajor, dataOffset } = header;

  const needed = dataOffset + countOf(shape) * elementBytes[type] * (complex ? 2 : 1);
  if (size < needed) throw truncated(needed, size);
  if (size > needed) {
    throw new InputError(
      `${size - needed} bytes follow the array, so the file is damaged or holds several; save several with np.savez`,
    );
  }
  const im = complex ? 'interleaved' : undefined;
  const re = { offset: dataOffset, type };
  const gather = gatherFrom(shape, () => ({ bytes: whole(), littleEndian, columnMajor, re, im }));
  return { name, shape, type, complex, streams, gather };
}
