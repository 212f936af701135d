import type { ComplexArray } from '../../frames/complex-array.js';
import { adjoint } from './algebra.js';
import { expectSquare, realArray } from './arrays.js';
import * as routines from './routines.js';
import { termOf, type Term } from './term.js';

export function qr({ context, shape: [carriers, rows, columns], values }: Term): { Q: Term; R: Term } {
  const size = Math.min(rows, columns);
  const [q, r] = [
    context.kernels.blankComplex([carriers, rows, size]),
    context.kernels.blankComplex([carriers, size, columns]),
  ];
  routines.qr(context.kernels, q, r, values, carriers, rows, columns);
  return { Q: termOf(context, q), R: termOf(context, r, { triangle: 'upper' }) };
}

/** Whether A = Aᴴ on every carrier, but for rounding. */
function isHermitian({ shape: [carriers, size], re, im }: ComplexArray): boolean {
  for (let start = 0; start < carriers * size * size; start += size * size) {
    let [total, skew] = [0, 0];
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        const i = start + row * size + column;
        const j = start + column * size + row;
        total += re[i] ** 2 + im[i] ** 2;
        skew += (re[i] - re[j]) ** 2 + (im[i] + im[j]) ** 2;
      }
    }
    if (skew > 1e-6 * total) return false;
  }
  return true;
}

export function eigen(a: Term): { values: Term; vectors: Term } {
  const [{ context }, [carriers], size] = [a, a.shape, expectSquare('eigen', a.shape)];
  const { kernels } = context;
  if (!a.traits.positive && !isHermitian(a.values)) {
    throw new Error('`eigen` needs a Hermitian matrix; the Hermitian part of A is `A.plus(A.H).over(2)`');
  }
  const [values, z] = [kernels.blank(Float32Array, carriers * size), kernels.blankComplex(a.shape)];
  routines.eigen(kernels, values, z, a.values, carriers, size);
  if (a.traits.positive) for (let i = 0; i < values.length; i++) values[i] = Math.max(values[i], 0);
  return {
    values: termOf(context, realArray(kernels, [carriers, size, 1], values)),
    vectors: adjoint(termOf(context, z)),
  };
}
