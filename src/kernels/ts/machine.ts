import type { Machine, Numbers, NumbersType } from '../machine.js';
import * as routines from './index.js';

export class PlainMachine implements Machine {
  readonly backend = 'ts';
  readonly routines = routines;
  memo: Map<object, unknown> | undefined;

  blank<T extends Numbers>(Type: NumbersType<T>, length: number): T {
    return new Type(length);
  }

  scoped<T>(task: () => T): T {
    if (this.memo) return task();
    this.memo = new Map();
    try {
      return task();
    } finally {
      this.memo = undefined;
    }
  }
}
