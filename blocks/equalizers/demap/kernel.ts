import {
  constellationOf,
  defineKernel,
  expectLength,
  expectShape,
  modulations,
  plain,
  type ComplexArray,
  type Constellation,
  type Kernels,
} from '../../../src/api.js';
import { demap } from './demap.plain.js';
import simd from './demap.wasm.js';

export const demapKernel = defineKernel({
  name: 'demap',
  writes: 1,
  plain: demap,
  simd,
  tolerance: 1e-4,
  example({ size, complex, real }) {
    const constellation = constellationOf(modulations[size % modulations.length]);
    return [
      real(size ** 2 * constellation.bits),
      complex(size ** 2),
      real(size),
      size,
      size,
      1,
      size % 2,
      ...plain.alphabetOf(constellation),
    ];
  },
});

/** K×U×T×bits values of ln P(1)/P(0), for a K×U×T estimate with Gaussian errors of the K×U variances. */
export function demapWith(
  kernels: Kernels,
  estimate: ComplexArray,
  variance: Float32Array,
  constellation: Constellation,
  method: 'exact' | 'max-log',
): Float32Array {
  const [carriers, users, length] = estimate.shape;
  expectLength('demap', variance, carriers * users);
  const llr = kernels.blank(Float32Array, expectShape('demap', estimate) * constellation.bits);
  const exact = Number(method === 'exact');
  demapKernel(
    kernels,
    llr,
    estimate,
    variance,
    carriers * users,
    length,
    constellation.power,
    exact,
    ...plain.alphabetOf(constellation),
  );
  return llr;
}
