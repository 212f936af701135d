// The routines that both back ends have. Each one's twin in ../assembly takes a complex array as two pointers.
export * from './amp.js';
export * from './arrays.js';
export * from './ep.js';
export * from './fourier.js';
export * from './front-end.js';
export * from './matrices.js';
export * from './lama.js';
export * from './nope-cg.js';
export { demap } from './soft-symbols.js';
export * from './random.js';
export * from './small-systems.js';
export * from './symbols.js';
