// What a block may import, built in or not. The `rxsdr` entry point adds the blocks themselves and flowgraphs.
export {
  complexArray,
  mapSamples,
  view,
  type ComplexArray,
  type Dimensions,
  type Sample,
} from './core/complex-array.js';
export { constellationOf, modulations, type Constellation, type Modulation } from './core/constellation.js';
export {
  defineBlock,
  type MergeBlock,
  type OperatorBlock,
  type SinkBlock,
  type SourceBlock,
} from './core/define-block.js';
export { defineChain } from './core/define-chain.js';
export type { Block } from './core/definition.js';
export { BlockError, InputError } from './core/errors.js';
export {
  fromDb,
  toDb,
  unknownVariance,
  type Field,
  type Fields,
  type Frame,
  type Shape,
  type Symbols,
} from './core/frame.js';
export { limits } from './core/limits.js';
export type { Burst, OfdmFormat } from './core/ofdm.js';
export { param, perStream, type Param } from './core/params.js';
export { paced } from './core/pipe.js';
export type { Random } from './core/random.js';
export type { BlockOptions, SourceOptions } from './core/trail.js';
export type { Backend } from './kernels/index.js';
export type { Kernels } from './kernels/kernels.js';
export * from './theory/public.js';
