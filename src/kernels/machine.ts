import type * as routines from './ts/index.js';

export const backends = ['simd', 'ts'] as const;
export type Backend = (typeof backends)[number];

export type Routines = typeof routines;
export type Numbers = Float32Array | Float64Array | Uint16Array;

export interface NumbersType<T extends Numbers> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A back end: its routines, and the memory that suits them. */
export interface Machine {
  readonly backend: Backend;
  readonly routines: Routines;
  /** An array with arbitrary contents. A routine may overrun the end of one by a vector, and of no other. */
  blank<T extends Numbers>(Type: NumbersType<T>, length: number): T;
  /** Runs `task` with short-lived memory. Only the arrays in what it returns outlive the outermost scope. */
  scoped<T>(task: () => T): T;
  /** Results that hold until the outermost scope ends; absent outside one. */
  readonly memo: Map<object, unknown> | undefined;
}
