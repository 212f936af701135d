export type Floats = Float32Array | Float64Array;

export const mostAxes = 64;

export const countOf = (shape: readonly number[]): number =>
  shape.includes(0) ? 0 : shape.reduce((count, size) => count * size, 1);

export const formatShape = (shape: readonly number[]): string => shape.join('×') || 'scalar';

/** The subscripts, from 0, of an element in row-major order. */
export function subscriptsOf(index: number, shape: readonly number[]): number[] {
  return shape.map((size, axis) => Math.floor(index / countOf(shape.slice(axis + 1))) % size);
}

/** Reorders the axes of a row-major array: axis i of the result is axis `order[i]`. Copies only if anything moves. */
export function permute<Values extends Floats>(
  values: Values,
  shape: readonly number[],
  order: readonly number[],
): Values {
  const moving = order.filter((axis) => shape[axis] > 1);
  if (values.length === 0 || moving.every((axis, i) => i === 0 || axis > moving[i - 1])) return values;
  const sizes = moving.map((axis) => shape[axis]);
  const strides = moving.map((axis) => countOf(shape.slice(axis + 1)));
  const last = moving.length - 1;
  const [rowLength, rowStride] = [sizes[last], strides[last]];
  const result = values.slice() as Values;
  const counters = sizes.map(() => 0);
  for (let to = 0, from = 0; to < values.length;) {
    for (let i = 0; i < rowLength; i++) result[to++] = values[from + i * rowStride];
    for (let axis = last - 1; axis >= 0; axis--) {
      from += strides[axis];
      if (++counters[axis] < sizes[axis]) break;
      from -= strides[axis] * sizes[axis];
      counters[axis] = 0;
    }
  }
  return result;
}

/** Turns the row-major order of `shape` into its column-major order. */
export const reverseAxes = <Values extends Floats>(values: Values, shape: readonly number[]): Values =>
  permute(values, shape, [...shape.keys()].reverse());
