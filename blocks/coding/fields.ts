export type { Code } from '../shared/bit-fields.js';
export type { LdpcCode } from './ldpc/code/code.js';
