import './number-files.js';

export { openArrayFile } from './open.js';
export type { ArrayData, ArrayFile, ArrayFormat, ArrayRange, ArrayVariable, NumericVariable, Planes } from './types.js';
export { requireFinite } from './variable.js';
export { checkArrayTarget, createArrayWriter, writeArrayFile, type ArrayWriter, type WriteOptions } from './writer.js';
