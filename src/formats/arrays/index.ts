export { openArrayFile } from './open.js';
export { countOf, formatShape, permute } from './shape.js';
export type * from './types.js';
export { requireFinite } from './variable.js';
