// The `rxsdr/testing` entry point.
export { kernelsFor } from './math/kernels-for.js';
export { checkBlock, type CheckOptions } from './testing/contract.js';
export { runBlock, type RunBlockOptions } from './testing/run-block.js';
export { testFrames, type TestLink } from './testing/test-frames.js';
