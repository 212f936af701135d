export type { Code } from '../shared/bit-fields.js';
