import { isComplexArray, type ComplexArray, type Dimensions } from '../../frames/complex-array.js';
import type { Constellation } from '../../frames/constellation.js';
import type { Kernels } from '../kernels.js';
import { adjoint, diagonal, multipleOf, plusDiagonal, sum } from './algebra.js';
import { copyOf, realArray, realValues, scalar, type MatrixContext } from './arrays.js';
import { eigen, qr } from './decompositions.js';
import {
  combined,
  conjugateOf,
  magnitudesOf,
  mapped,
  meanOf,
  spread,
  squaredNormOf,
  sumOf,
  type Axis,
} from './elements.js';
import { operations } from './elements.plain.js';
import { estimateOf, posteriorOf } from './estimates.js';
import { bandOf, joined, picked, ranked, replaced } from './parts.js';
import { inverse, solve, times } from './solve.js';
import { termOf, type Term, type Traits } from './term.js';

/** One index or several for all carriers, or a column of them for each carrier. */
type Which = number | readonly number[] | Matrix;

/** An immutable complex matrix on each carrier. One of a single carrier stands for every carrier. */
export class Matrix {
  readonly #term: Term;

  /** Use `matrix`. */
  constructor(term: Term) {
    this.#term = term;
  }

  get carriers(): number {
    return this.#term.shape[0];
  }
  get rows(): number {
    return this.#term.shape[1];
  }
  get columns(): number {
    return this.#term.shape[2];
  }

  /** The conjugate transpose. It costs nothing on the left of a product. */
  get H(): Matrix {
    return new Matrix(adjoint(this.#term));
  }
  /** A + B, with equal rows and columns. */
  plus(b: Matrix): Matrix {
    return new Matrix(sum('plus', this.#term, this.#summand('plus', b)));
  }
  /** A − B, with equal rows and columns. */
  minus(b: Matrix): Matrix {
    return new Matrix(sum('minus', this.#term, this.#summand('minus', b)));
  }
  /** A + ρI for a scalar, or A + diag(d) for a column. */
  plusDiagonal(d: Matrix | number): Matrix {
    return new Matrix(plusDiagonal(this.#term, this.#operand('plusDiagonal', d).values));
  }
  /** The matrix product, or the product with a scalar. */
  times(b: Matrix | number): Matrix {
    return new Matrix(typeof b === 'number' ? multipleOf(this.#term, b) : times(this.#term, this.#operand('times', b)));
  }
  /** A⁻¹B. For a tall A it is the least-squares solution, and for a wide one the solution of least norm. */
  solve(b: Matrix): Matrix {
    return new Matrix(solve(this.#term, this.#operand('solve', b)));
  }
  inverse(): Matrix {
    return new Matrix(inverse(this.#term));
  }
  /** A = QR, thin. R's diagonal is real and not negative. */
  qr(): { Q: Matrix; R: Matrix } {
    const { Q, R } = qr(this.#term);
    return { Q: new Matrix(Q), R: new Matrix(R) };
  }
  /** Of a Hermitian matrix: a column of ascending eigenvalues, and the eigenvectors as columns. */
  eigen(): { values: Matrix; vectors: Matrix } {
    const { values, vectors } = eigen(this.#term);
    return { values: new Matrix(values), vectors: new Matrix(vectors) };
  }

  /** Entry by entry. Here and in its kin, an axis of length 1 is repeated to fit. */
  plusEach(b: Matrix | number): Matrix {
    return this.#each('plusEach', operations.plus, b);
  }
  minusEach(b: Matrix | number): Matrix {
    return this.#each('minusEach', operations.minus, b);
  }
  timesEach(b: Matrix | number): Matrix {
    return this.#each('timesEach', operations.times, b);
  }
  /** Divides entry by entry. 0/0 is 0, and a quotient stops at ±1e30. */
  over(b: Matrix | number): Matrix {
    return this.#each('over', operations.over, b);
  }
  /** A function of each real entry, or of the entries of two real matrices. */
  map(change: (a: number) => number): Matrix;
  map(b: Matrix, change: (a: number, b: number) => number): Matrix;
  map(b: Matrix | ((a: number) => number), change?: (a: number, b: number) => number): Matrix {
    if (typeof b === 'function') return this.map(this, (value) => b(value));
    return this.#made(mapped(this.#kernels, this.#values, this.#operand('map', b).values, change!));
  }
  real(): Matrix {
    return this.#made(realArray(this.#kernels, this.#term.shape, this.#values.re));
  }
  imaginary(): Matrix {
    return this.#made(realArray(this.#kernels, this.#term.shape, this.#values.im));
  }
  conjugate(): Matrix {
    return this.#made(conjugateOf(this.#kernels, this.#values));
  }
  abs(): Matrix {
    return this.#made(magnitudesOf(this.#kernels, this.#values));
  }

  /** Over a carrier's entries, or over one axis, which then has the length 1. */
  sum(over?: Axis): Matrix {
    return this.#made(sumOf(this.#kernels, this.#values, over));
  }
  mean(over?: Axis): Matrix {
    return this.#made(meanOf(this.#kernels, this.#values, over));
  }
  /** Σ|·|², as for `sum`. */
  squaredNorm(over?: Axis): Matrix {
    return this.#made(squaredNormOf(this.#kernels, this.#values, over));
  }
  norm(over?: Axis): Matrix {
    return this.squaredNorm(over).map(Math.sqrt);
  }

  /** The diagonal, as a column. */
  diagonal(): Matrix {
    return this.#made(diagonal(this.#term));
  }
  /** Zeros above the diagonal, and on it if `strict`. */
  lower({ strict = false } = {}): Matrix {
    return this.#made(bandOf(this.#kernels, this.#values, -Infinity, strict ? -1 : 0), { triangle: 'lower' });
  }
  /** Zeros below the diagonal, and on it if `strict`. */
  upper({ strict = false } = {}): Matrix {
    return this.#made(bandOf(this.#kernels, this.#values, strict ? 1 : 0, Infinity), { triangle: 'upper' });
  }
  row(which: Which): Matrix {
    return this.#made(picked(this.#kernels, 'row', this.#values, 1, this.#indices('row', which)));
  }
  column(which: Which): Matrix {
    return this.#made(picked(this.#kernels, 'column', this.#values, 2, this.#indices('column', which)));
  }
  /** A copy with other values in those rows. */
  withRow(which: Which, values: Matrix | number): Matrix {
    return this.#with('withRow', 1, which, values);
  }
  withColumn(which: Which, values: Matrix | number): Matrix {
    return this.#with('withColumn', 2, which, values);
  }
  /** [A; B]. */
  above(b: Matrix): Matrix {
    return this.#made(joined(this.#kernels, 'above', this.#values, this.#operand('above', b).values, 1));
  }
  /** [A, B]. */
  beside(b: Matrix): Matrix {
    return this.#made(joined(this.#kernels, 'beside', this.#values, this.#operand('beside', b).values, 2));
  }
  /** Of a real row or column: on each carrier, the indices that put it in ascending order. */
  argsort(): Matrix {
    return this.#made(ranked(this.#kernels, 'argsort', this.#values, 1));
  }
  argmin(): Matrix {
    return this.#made(ranked(this.#kernels, 'argmin', this.#values, 1, 1));
  }
  argmax(): Matrix {
    return this.#made(ranked(this.#kernels, 'argmax', this.#values, -1, 1));
  }

  /** The nearest point to each entry. */
  decide(constellation: Constellation): Matrix {
    return this.#made(this.#kernels.decide(this.#values, constellation).values);
  }
  /** The mean and variance of each symbol, seen as this entry through complex Gaussian noise of `variance`. */
  posterior(constellation: Constellation, variance: Matrix | number): { mean: Matrix; variance: Matrix } {
    const moments = posteriorOf(
      this.#kernels,
      this.#values,
      this.#operand('posterior', variance).values,
      constellation,
    );
    return { mean: this.#made(moments.mean), variance: this.#made(moments.variance) };
  }

  /** An equalizer's fields. The variance is a scalar, one for each row, or one for each entry, which is averaged over time. */
  asEstimate(variance: Matrix | number): { estimate: ComplexArray; variance: Float32Array } {
    return estimateOf(this.#term.context, this.#values, this.#operand('asEstimate', variance).values);
  }
  /** A copy for a frame's field. */
  toComplex(): ComplexArray {
    return copyOf(this.#kernels, this.#values);
  }
  /** A copy of real values, carrier after carrier and row after row. */
  toReal(): Float32Array {
    return realValues('toReal', this.toComplex());
  }

  get #kernels(): Kernels {
    return this.#term.context.kernels;
  }
  get #values(): ComplexArray {
    return this.#term.values;
  }
  #made(values: ComplexArray, traits?: Traits): Matrix {
    return new Matrix(termOf(this.#term.context, values, traits));
  }
  #operand(name: string, b: Matrix | number): Term {
    if (b instanceof Matrix) return b.#term;
    if (typeof b === 'number') return termOf(this.#term.context, scalar(this.#kernels, b));
    throw new Error(
      `\`${name}\` was given ${b === undefined ? 'nothing' : 'no matrix'}; \`matrix(context, array)\` makes one`,
    );
  }
  #summand(name: string, b: Matrix): Term {
    if (typeof b !== 'number') return this.#operand(name, b);
    throw new Error(`\`${name}\` takes a matrix; \`plusDiagonal\` adds ρI, and \`${name}Each\` works on each entry`);
  }
  #each(name: string, operation: number, b: Matrix | number): Matrix {
    return this.#made(combined(this.#kernels, name, operation, this.#values, this.#operand(name, b).values));
  }
  #indices(name: string, which: Which): ComplexArray {
    return this.#operand(
      name,
      Array.isArray(which) ? matrix(this.#term.context, which, [1, which.length, 1]) : (which as Matrix | number),
    ).values;
  }
  #with(name: string, side: 1 | 2, which: Which, values: Matrix | number): Matrix {
    return this.#made(
      replaced(this.#kernels, name, this.#values, side, this.#indices(name, which), this.#operand(name, values).values),
    );
  }
}

/** A complex array as a matrix on each carrier, without a copy. */
export function matrix(context: MatrixContext, array: ComplexArray): Matrix;
/** A real matrix: one number in every entry, or a value for each. */
export function matrix(context: MatrixContext, values: number | ArrayLike<number>, shape: Dimensions): Matrix;
export function matrix(
  context: MatrixContext,
  values: ComplexArray | number | ArrayLike<number>,
  shape?: Dimensions,
): Matrix {
  if (!context?.kernels) throw new Error("`matrix` takes the block's context first, or `{ kernels, warn }`");
  const { kernels } = context;
  if (!shape) {
    if (!values || !isComplexArray(values as ComplexArray))
      throw new Error('`matrix` takes a complex array, or real values and their shape');
    return new Matrix(termOf(context, values as ComplexArray));
  }
  if (shape.length !== 3 || !shape.every((size) => Number.isInteger(size) && size > 0)) {
    throw new Error(`\`matrix\` needs carriers, rows and columns of 1 or more, not ${shape.join('×')}`);
  }
  if (typeof values === 'number')
    return new Matrix(termOf(context, spread(kernels, 'matrix', scalar(kernels, values), [...shape])));
  const [array, list] = [kernels.complex([...shape]), values as ArrayLike<number>];
  if (list.length !== array.re.length)
    throw new Error(`\`matrix\` cannot fill ${shape.join('×')} with ${list.length} real values`);
  array.re.set(list);
  return new Matrix(termOf(context, array));
}
