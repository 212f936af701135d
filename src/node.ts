// The `rxsdr/node` entry point: files, sockets and workers.
export * from './api-node.js';
export * from '../blocks/node.generated.js';
export { loadFlowgraph } from './graph/node/load.js';
export type { Progress } from './sweep/schedule.js';
export { runFlowgraph, type RunOptions } from './sweep/run.js';
