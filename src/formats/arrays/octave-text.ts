// The layout of Octave's text files: each value is `# name:`, `# type:`, some `# key: count` lines, and a body.
import { InputError, quote } from '../../base/errors.js';
import { damaged } from './bytes.js';
import { countOf, mostAxes } from './shape.js';
import { deepestStruct } from './stored.js';

export interface OctaveValue {
  readonly name: string;
  readonly type: string;
  readonly shape: readonly number[];
  /** A body under `rows` and `columns` goes row by row, and one under `ndims` column by column. */
  readonly columnMajor: boolean;
  readonly body: string;
  /** The elements of a cell array, or the fields of a struct. */
  readonly members: readonly OctaveValue[];
}

const cutShort = () => new InputError('the file is truncated; copy or save it again');

function countIn(text: string): number {
  if (/^\d{1,15}$/.test(text.trim())) return Number(text);
  throw damaged(`${quote(text)} is not a size`);
}

class Cursor {
  private at = 0;

  constructor(private readonly text: string) {}

  get ended(): boolean {
    return this.at >= this.text.length;
  }

  /** Passes over what matches here, and gives its first group. */
  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match?.[1];
  }

  keyword(key: string): string | undefined {
    return this.take(new RegExp(`[#%] ${key}:(.*)\n`, 'y'))?.trim();
  }

  count(key: string): number | undefined {
    const text = this.keyword(key);
    return text === undefined ? undefined : countIn(text);
  }

  sizes(): number[] | undefined {
    const axes = this.count('ndims');
    if (axes === undefined) return undefined;
    const sizes = (this.take(/(.*)\n/y) ?? '').trim().split(/\s+/, mostAxes + 1);
    if (sizes.length !== axes || axes > mostAxes) throw damaged(`${sizes.length} sizes for ${axes} axes`);
    return sizes.map(countIn);
  }

  /** Text is passed by its length, since it may hold anything. */
  skipText(length: number): void {
    this.at += length + 1;
    if (this.at > this.text.length) throw cutShort();
  }

  upToNextValue(): string {
    const next = /^[#%] name:/gm;
    next.lastIndex = this.at;
    const start = this.at;
    this.at = next.exec(this.text)?.index ?? this.text.length;
    return this.text.slice(start, this.at);
  }
}

function skipString(cursor: Cursor): number[] {
  const sizes = cursor.sizes();
  if (sizes) {
    if (countOf(sizes) > 0) cursor.skipText(countOf(sizes));
    return sizes;
  }
  const rows = cursor.count('elements') ?? 1;
  let columns = 0;
  for (let row = 0; row < rows; row++) {
    const length = cursor.count('length');
    if (length === undefined) throw damaged('a text has no length');
    cursor.skipText((columns = length));
  }
  return [rows, columns];
}

function readShape(cursor: Cursor, type: string): Pick<OctaveValue, 'shape' | 'columnMajor'> {
  const sizes = type.endsWith('string') ? skipString(cursor) : cursor.sizes();
  if (sizes) return { shape: sizes, columnMajor: true };
  cursor.count('nnz');
  return { shape: [cursor.count('rows') ?? 1, cursor.count('columns') ?? 1], columnMajor: false };
}

function countMembers({ type, shape, body }: Omit<OctaveValue, 'members'>): number {
  if (type === 'cell') return countOf(shape);
  if (type === 'lazy_index') return 1;
  // Structs, objects, and functions with the variables that they captured.
  return countIn(/^[#%] length:(.*)/m.exec(body)?.[1] ?? '0');
}

function readValue(cursor: Cursor, depth: number): OctaveValue {
  if (cursor.ended) throw cutShort();
  if (depth > 2 * deepestStruct) throw new InputError('its values are nested too deeply; save the array by itself');
  const name = cursor.keyword('name');
  const type = cursor.keyword('type')?.replace(/^global /, '');
  if (!name || !type) throw damaged('a value has no name or no type');
  const value = { name, type, ...readShape(cursor, type), body: cursor.upToNextValue() };
  const members = [];
  for (let left = countMembers(value); left > 0; left--) members.push(readValue(cursor, depth + 1));
  return { ...value, members };
}

export function* octaveValues(written: string): Generator<OctaveValue> {
  // Without its line's end, the last number may have lost digits.
  if (!/\n[ \t]*$/.test(written.slice(-100))) throw cutShort();
  // Lengths of text count a line's end as one character, unless the file is in Unix's form throughout.
  const cursor = new Cursor(/^[^\n]*\r\n/.test(written) ? written.replaceAll('\r\n', '\n') : written);
  cursor.upToNextValue();
  while (!cursor.ended) yield readValue(cursor, 0);
}
