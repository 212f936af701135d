export { gather } from './gather.simd';
export { observe } from './observe.simd';
export { reduce } from './reduce.simd';
export { separate } from './separate.simd';
export { weigh } from './weigh.simd';
