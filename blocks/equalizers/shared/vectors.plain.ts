// Complex vectors in float64, as values: each function returns a new one.
import { plain, type Planes } from '../../../src/api.js';

const { energy, factorize, multiply, multiplyAdjoint } = plain;

export const zeros = (size: number): Planes => ({ re: new Float64Array(size), im: new Float64Array(size) });

function tabulate(size: number, real: (i: number) => number, imaginary: (i: number) => number): Planes {
  const out = zeros(size);
  for (let i = 0; i < size; i++) {
    out.re[i] = real(i);
    out.im[i] = imaginary(i);
  }
  return out;
}

/** Each sample times `factor(index)`. */
export const weighted = ({ re, im }: Planes, factor: (index: number) => number): Planes =>
  tabulate(
    re.length,
    (i) => factor(i) * re[i],
    (i) => factor(i) * im[i],
  );

export const scaled = (v: Planes, factor: number): Planes => weighted(v, () => factor);

/** a + (re + j·im)·b. */
export function plus(a: Planes, b: Planes, re: number, im = 0): Planes {
  const out = zeros(a.re.length);
  for (let i = 0; i < a.re.length; i++) {
    out.re[i] = a.re[i] + re * b.re[i] - im * b.im[i];
    out.im[i] = a.im[i] + re * b.im[i] + im * b.re[i];
  }
  return out;
}

/** aᴴb, as its real and imaginary part. */
export function dot(a: Planes, b: Planes): [number, number] {
  let [re, im] = [0, 0];
  for (let i = 0; i < a.re.length; i++) {
    re += a.re[i] * b.re[i] + a.im[i] * b.im[i];
    im += a.re[i] * b.im[i] - a.im[i] * b.re[i];
  }
  return [re, im];
}

/** A·x, for x with `length` columns. */
export function times(a: Planes, x: Planes, length = 1): Planes {
  const columns = x.re.length / length;
  const out = zeros((a.re.length / columns) * length);
  multiply(out, a, x, 1, a.re.length / columns, columns, length);
  return out;
}

/** Aᴴ·y, for y with `length` columns. */
export function adjointTimes(a: Planes, y: Planes, length = 1): Planes {
  const rows = y.re.length / length;
  const out = zeros((a.re.length / rows) * length);
  multiplyAdjoint(out, a, y, 1, rows, a.re.length / rows, length);
  return out;
}

/** One column of a matrix that has `length` of them. */
export const columnOf = ({ re, im }: Planes, time: number, length: number): Planes =>
  tabulate(
    re.length / length,
    (row) => re[row * length + time],
    (row) => im[row * length + time],
  );

export function setColumn(matrix: Planes, time: number, length: number, column: Planes): void {
  for (let row = 0; row < column.re.length; row++) {
    matrix.re[row * length + time] = column.re[row];
    matrix.im[row * length + time] = column.im[row];
  }
}

/** The vectors' inner products with v. */
export function overlaps(vectors: readonly Planes[], v: Planes): Planes {
  const out = zeros(vectors.length);
  vectors.forEach((vector, i) => ([out.re[i], out.im[i]] = dot(vector, v)));
  return out;
}

/** Σ coefficientᵢ·vectorᵢ. */
export const combination = (vectors: readonly Planes[], { re, im }: Planes): Planes =>
  vectors.reduce((sum, vector, i) => plus(sum, vector, re[i], im[i]), zeros(vectors[0].re.length));

export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export const indices = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export const gainsOf = (channel: Planes, users: number): number[] =>
  indices(users)
    .map((user) => columnOf(channel, user, users))
    .map((column) => dot(column, column)[0]);

/** Copies v into `out`, from the index `first` on. */
export function store(out: Planes, first: number, v: Planes): void {
  out.re.set(v.re, first);
  out.im.set(v.im, first);
}

/** A⁻¹ for A = G + diag(ridge): its products, v·A⁻¹·vᴴ for a row v, its diagonal, that of A⁻¹G, and ln det A. */
export function inverseOf(G: Planes, ridge: readonly number[]) {
  const size = ridge.length;
  const [root, diagonal, bias] = [zeros(size * size), new Float64Array(size), new Float64Array(size)];
  factorize(root, diagonal, bias, new Float64Array(1), G, Float64Array.from(ridge), 1, size);
  return {
    times: (b: Planes, length = 1) => adjointTimes(root, times(root, b, length), length),
    form: ({ re, im }: Planes) => energy(times(root, { re, im: im.map((value) => -value) })),
    diagonal,
    bias,
    logDeterminant: () => -2 * total(indices(size).map((i) => Math.log(root.re[i * size + i]))),
  };
}
