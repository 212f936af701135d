export { openArrayFile } from './open.js';
export { countOf, formatShape, permute } from './shape.js';
export type * from './types.js';
export { requireFinite } from './variable.js';
export { checkArrayTarget, createArrayWriter, writeArrayFile, type ArrayWriter, type WriteOptions } from './writer.js';
