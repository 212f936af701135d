export { propagate } from './propagate.simd';
export { reduce } from './reduce.simd';
