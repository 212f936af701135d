// The `rxsdr/testing` entry point.
export { kernelsFor } from './kernels/index.js';
