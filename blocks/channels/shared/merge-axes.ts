import { InputError } from '../../../src/api.js';

type Planes = Readonly<Record<'re' | 'im', Float32Array | Float64Array>>;

export interface NamedAxis<Name> {
  readonly name: Name;
  readonly size: number;
  readonly stride: number;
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
  const sizes = groups.map((group) => group.reduce((all, { size }) => all * size, 1));
  const countFrom = (first: number) => sizes.slice(first).reduce((all, size) => all * size, 1);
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
