export { openArrayFile } from './open.js';
export type { ArrayFile, ArrayFormat, ArrayRange, ArrayVariable, NumericVariable, Planes } from './types.js';
export { requireFinite } from './variable.js';
