// What a block that needs Node.js may import besides api.ts.
export * from './formats/arrays/public-node.js';
export * from './formats/recording/public-node.js';
