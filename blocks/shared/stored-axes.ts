// The named axes of an array from a file.
import { InputError } from '../../src/api.js';

type Planes = Readonly<Record<'re' | 'im', Float32Array | Float64Array>>;

export interface NamedAxis<Name> {
  readonly name: Name;
  readonly size: number;
  readonly stride: number;
}

export const product = (sizes: readonly number[]) => sizes.reduce((count, size) => count * size, 1);

/** The sizes of `count` axes, allowing for axes of size 1 that MATLAB dropped or that the user did not name. */
export function fitSizes(format: string, shape: readonly number[], count: number): readonly number[] | undefined {
  if (shape.length <= count) {
    const padded = Array.from({ length: count }, (_, i) => shape[i] ?? 1);
    return shape.length === count || format.startsWith('mat') ? padded : undefined;
  }
  const squeezed = shape.filter((size) => size !== 1);
  if (squeezed.length === count) return squeezed;
  return shape.slice(count).every((size) => size === 1) ? shape.slice(0, count) : undefined;
}

/** Makes one axis of those that share a name, the last running fastest, and complex numbers of `re-im`. */
export function mergeAxes<Name>(
  planes: Planes,
  axes: readonly NamedAxis<Name>[],
): Planes & { axes: readonly NamedAxis<Name>[] } {
  const parts = axes.filter(({ name }) => name === 're-im');
  const names = [...new Set(axes.map(({ name }) => name))].filter((name) => name !== 're-im');
  if (names.length === axes.length) return { re: planes.re, im: planes.im, axes };
  if (parts.length > 1 || parts.some(({ size }) => size !== 2 || planes.im.some(Boolean))) {
    throw new InputError('`re-im` must name one axis of size 2, in a real array');
  }
  const groups = names.map((name) => axes.filter((axis) => axis.name === name));
  const order = groups.flat();
  const sizes = groups.map((group) => product(group.map(({ size }) => size)));
  const countFrom = (first: number) => product(sizes.slice(first));
  const [re, im] = [new Float64Array(countFrom(0)), new Float64Array(countFrom(0))];
  let to = 0;
  function copy(depth: number, from: number): void {
    if (depth < order.length) {
      for (let i = 0; i < order[depth].size; i++) copy(depth + 1, from + i * order[depth].stride);
      return;
    }
    re[to] = planes.re[from];
    im[to++] = parts.length > 0 ? planes.re[from + parts[0].stride] : planes.im[from];
  }
  copy(0, 0);
  return { re, im, axes: names.map((name, i) => ({ name, size: sizes[i], stride: countFrom(i + 1) })) };
}
