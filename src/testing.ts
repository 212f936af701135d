// The `rxsdr/testing` entry point.
import { withReleasedKernels } from '../blocks/released-kernels.js';
import { kernelsFor as generalKernelsFor, type Backend } from './math/kernels-for.js';
import type { Kernels } from './math/kernels.js';

export { checkKernel } from './testing/check-kernel.js';
export { checkBlock, type CheckOptions } from './testing/contract.js';
export { runBlock, type RunBlockOptions } from './testing/run-block.js';
export { testFrames, type TestLink } from './testing/test-frames.js';

/** A back end's kernels, outside a block; by default SIMD, or plain TypeScript where that cannot run. */
export const kernelsFor = (backend?: Backend): Kernels => withReleasedKernels(generalKernelsFor(backend));
