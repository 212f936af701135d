// The checks that every format's arrays go through on their way out.
import { InputError, isInputError } from '../../base/errors.js';
import { checkUnpackedSize, type FileBytes } from './bytes.js';
import { elementBytes } from './elements.js';
import { countOf, formatShape, subscriptsOf, type Floats } from './shape.js';
import { shapeOfRange, type StoredArray } from './stored.js';
import type { ArrayFile, ArrayRange, NumericVariable, Planes } from './types.js';

const largestFloat32 = 3.4028234663852886e38;
const smallestNormalFloat32 = 2 ** -126;

type Origin = Pick<ArrayFile, 'path' | 'format'>;

/** An element as its owner would type it: `H(2,1)` for a MAT file, `H[1,0]` for NumPy's. */
function positionOf({ format }: Origin, name: string, index: number, shape: readonly number[], range?: ArrayRange) {
  const shift = (subscript: number, axis: number) =>
    subscript + (axis === (range?.axis ?? 0) ? (range?.start ?? 0) : 0);
  const subscripts = subscriptsOf(index, shape).map(shift);
  if (subscripts.length === 0) return name;
  return format.startsWith('mat') ? `${name}(${subscripts.map((i) => i + 1)})` : `${name}[${subscripts}]`;
}

/** Refuses NaN and infinities with their position. `planes` is what reading `range` of the variable gave. */
export function requireFinite(file: Origin, name: string, planes: Planes<Floats>, range?: ArrayRange): void {
  const { re, im, shape } = planes;
  for (let i = 0; i < re.length; i++) {
    if (Number.isFinite(re[i]) && Number.isFinite(im[i])) continue;
    const value = Number.isNaN(re[i]) || Number.isNaN(im[i]) ? 'NaN' : 'infinite';
    const position = positionOf(file, name, i, shape, range);
    throw new InputError(`${position} is ${value}; remove or replace such values`, { file: file.path });
  }
}

function narrow(file: Origin, name: string, { shape, re, im }: Planes<Float64Array>, range?: ArrayRange): Planes {
  let peak = 0;
  for (const plane of [re, im]) {
    for (let i = 0; i < plane.length; i++) {
      const size = Math.abs(plane[i]);
      if (!(size > peak && size < Infinity)) continue;
      peak = size;
      if (peak <= largestFloat32) continue;
      const position = positionOf(file, name, i, shape, range);
      throw new InputError(`${position} holds ${plane[i]}, too large for float32; rescale the array`, {
        file: file.path,
      });
    }
  }
  // A later range may be the quiet end of an array of ordinary size, which rounding to zero does no harm.
  if (peak > 0 && peak < smallestNormalFloat32 && !range?.start) {
    throw new InputError(`\`${name}\` peaks at ${peak}, too small for float32; rescale the array`, { file: file.path });
  }
  return { shape, re: new Float32Array(re), im: new Float32Array(im) };
}

function checkRange({ shape, type, complex }: StoredArray, given?: ArrayRange): Required<ArrayRange> {
  const { axis = 0, start, count } = given ?? { start: 0, count: shape[0] ?? 1 };
  const whole = [axis, start, count].every((value) => Number.isInteger(value) && value >= 0);
  if (!whole || axis >= Math.max(1, shape.length) || start + count > (shape[axis] ?? 1) || (!shape.length && !count)) {
    throw new InputError(`${count} places from ${start} along axis ${axis} lie outside ${formatShape(shape)}`);
  }
  // Whatever its type in the file, an element takes at least two float32 values in memory.
  const width = Math.max(8, elementBytes[type] * (complex ? 2 : 1));
  checkUnpackedSize(countOf(shapeOfRange(shape, { axis, start, count })) * width, 'save a part of it');
  return { axis, start, count };
}

export function numericVariable(file: Origin, bytes: FileBytes, stored: StoredArray): NumericVariable {
  const { name, shape, type, complex, streams, caution } = stored;

  function gather<Values extends Floats>(range: ArrayRange | undefined, allocate: (length: number) => Values) {
    try {
      const checked = checkRange(stored, range);
      return bytes.whileOpen(() => stored.gather(checked, allocate));
    } catch (error) {
      if (!isInputError(error)) throw error;
      throw new InputError(`\`${name}\` cannot be read: ${error.reason}`, { file: file.path });
    }
  }

  const readFloat64 = (range?: ArrayRange) => gather(range, (length) => new Float64Array(length));
  const read = (range?: ArrayRange) =>
    type === 'float64'
      ? narrow(file, name, readFloat64(range), range)
      : gather(range, (length) => new Float32Array(length));
  return { name, shape, type, complex, streams, ...(caution && { caution }), read, readFloat64 };
}
