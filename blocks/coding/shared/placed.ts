import type { Kernels } from '../../../src/api.js';

type Table = Uint8Array | Uint16Array | Int32Array;

/** A table in the frame's memory. A kernel would copy it there by itself, at several times the cost. */
export function placed<T extends Table>(kernels: Kernels, table: T): T {
  const copy = kernels.blank(table.constructor as Uint8ArrayConstructor, table.length);
  copy.set(table);
  return copy as T;
}
