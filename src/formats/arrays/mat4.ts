import { damaged, sliceBytes, type Bytes } from './bytes.js';
import { elementBytes } from './elements.js';
import { refuseClass } from './matlab.js';
import { addEntry, gatherFrom, type Entry } from './stored.js';

const storedTypes = ['float64', 'float32', 'int32', 'int16', 'uint16', 'uint8'] as const;
const headerBytes = 20;

/** The first number's decimal digits are the machine (0 or 1, for the IEEE ones), 0, the element type and the kind. */
function readHeader(bytes: Buffer) {
  const littleEndian = bytes.readUInt32LE(0) < 1000;
  const [code, rows, columns, imaginary, nameLength] = [0, 4, 8, 12, 16].map((at) =>
    littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at),
  );
  const digits = littleEndian ? code : code - 1000;
  const type = digits >= 0 ? storedTypes.at(Math.floor(digits / 10)) : undefined;
  const kind = (['numbers', 'char', 'sparse'] as const).at(digits % 10);
  if (!type || !kind || imaginary > 1 || nameLength < 2 || nameLength > 256) return undefined;
  return { littleEndian, type, kind, shape: [rows, columns], complex: imaginary === 1, nameLength };
}

/** Version 4 has no signature, so this goes by a plausible first header and name. */
export function looksLikeMat4(head: Buffer): boolean {
  return (
    head.length > headerBytes && readHeader(head) !== undefined && /[A-Za-z_]/.test(head.toString('latin1', 20, 21))
  );
}

export function readMat4(file: Bytes): Entry[] {
  const entries: Entry[] = [];
  for (let at = 0; at < file.size;) {
    const header = readHeader(file.read(at, headerBytes));
    if (!header) throw damaged(`no MAT v4 variable at byte ${at}`);
    const { littleEndian, type, kind, shape, complex, nameLength } = header;
    const [name] = file
      .read(at + headerBytes, nameLength)
      .toString('latin1')
      .split('\0');
    const planeBytes = shape[0] * shape[1] * elementBytes[type];
    const bytes = sliceBytes(file, at + headerBytes + nameLength, planeBytes * (complex ? 2 : 1));
    at += headerBytes + nameLength + bytes.size;

    const im = complex ? { offset: planeBytes, type } : undefined;
    const gather = gatherFrom(shape, () => ({ bytes, littleEndian, columnMajor: true, re: { offset: 0, type }, im }));
    if (kind === 'numbers') addEntry(entries, { name, shape, type, complex, streams: true, gather });
    else addEntry(entries, refuseClass(name, kind === 'sparse' ? [] : shape, kind));
  }
  return entries;
}
