import type { Machine, Numbers, NumbersType, Routines } from '../machine.js';
import type { Planes } from '../ts/planes.js';
import { Arena, base, footprint } from './arena.js';
import { binary } from './binary.generated.js';

type Argument = number | Numbers | Planes;

function decode(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

const twin = (array: Numbers, buffer: ArrayBuffer, offset: number) =>
  new (array.constructor as NumbersType<Numbers>)(buffer, offset, array.length);

/** Arrays made in a scope live in WebAssembly's memory and cost no copy. Any other is copied in and back for each call. */
export class SimdMachine implements Machine {
  readonly backend = 'simd';
  readonly routines: Routines;
  memo: Map<object, unknown> | undefined;
  private arena = new Arena(new WebAssembly.Module(decode(binary)), 2 ** 22);
  private readonly buffers = new WeakSet<ArrayBufferLike>([this.arena.buffer]);
  private readonly scopeMemo = new Map<object, unknown>();

  constructor() {
    const bind = (name: string, routine: number) => [name, (...args: Argument[]) => this.call(routine, args)];
    this.routines = Object.fromEntries(this.arena.names.map(bind)) as Routines;
  }

  blank<T extends Numbers>(Type: NumbersType<T>, length: number): T {
    if (!this.memo) return new Type(length);
    const bytes = footprint(length * Type.BYTES_PER_ELEMENT);
    if (this.arena.top + bytes > this.arena.capacity) this.enlarge(bytes);
    return this.arena.take(Type, length);
  }

  scoped<T>(task: () => T): T {
    if (this.memo) return task();
    this.memo = this.scopeMemo;
    try {
      return this.detached(task(), 6) as T;
    } finally {
      if (this.memo.size > 0) this.memo.clear();
      this.memo = undefined;
      this.arena.empty();
    }
  }

  private enlarge(bytes: number): void {
    this.arena = this.arena.successor(bytes);
    this.buffers.add(this.arena.buffer);
  }

  private call(routine: number, args: Argument[]): void {
    const { arena } = this;
    const numbers: number[] = [];
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg === 'number') {
        numbers.push(arg);
        continue;
      }
      const isPlain = ArrayBuffer.isView(arg);
      const first = arena.offsetOf(isPlain ? arg : arg.re);
      const second = isPlain ? 0 : arena.offsetOf(arg.im);
      if (first === undefined || second === undefined) return this.callWithCopies(routine, args);
      numbers.push(first);
      if (!isPlain) numbers.push(second);
    }
    if (arena.call(routine, numbers)) this.callWithCopies(routine, args);
  }

  private callWithCopies(routine: number, args: Argument[]): void {
    const flat: (number | Numbers)[] = [];
    for (const arg of args) {
      if (typeof arg === 'number' || ArrayBuffer.isView(arg)) flat.push(arg);
      else flat.push(arg.re, arg.im);
    }
    for (let missing; (missing = this.attempt(routine, flat));) {
      this.enlarge(
        flat.reduce<number>((sum, arg) => sum + (typeof arg === 'number' ? 0 : footprint(arg.byteLength)), missing),
      );
    }
  }

  /** Returns 0 once the routine has run, or else how many more bytes to try with. */
  private attempt(routine: number, flat: (number | Numbers)[]): number {
    const { arena } = this;
    const start = arena.top;
    const numbers: number[] = [];
    let copies: [Numbers, Numbers][] | undefined;
    try {
      for (let i = 0; i < flat.length; i++) {
        const arg = flat[i];
        if (typeof arg === 'number') numbers.push(arg);
        else if (arg.buffer === arena.buffer) numbers.push(arg.byteOffset);
        else if (flat.indexOf(arg) < i) numbers.push(numbers[flat.indexOf(arg)]);
        else {
          if (arena.top + footprint(arg.byteLength) > arena.capacity) return base;
          const copy = twin(arg, arena.buffer, arena.top);
          copy.set(arg);
          (copies ??= []).push([arg, copy]);
          numbers.push(arena.top);
          arena.top += footprint(arg.byteLength);
        }
      }
      const wanted = arena.call(routine, numbers);
      if (wanted) return wanted - arena.top;
      // Results come first among a routine's arguments, so they win where two arguments share memory.
      if (copies) for (const [original, copy] of copies.reverse()) original.set(copy);
      return 0;
    } finally {
      arena.top = start;
    }
  }

  /** `value` with copies of its own in place of the arrays that lie in an arena. */
  private detached(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (ArrayBuffer.isView(value)) return this.buffers.has(value.buffer) ? (value as Numbers).slice() : value;
    const isList = Array.isArray(value);
    if (depth === 0 || (isList ? typeof value[0] === 'number' : Object.getPrototypeOf(value) !== Object.prototype))
      return value;
    let result = value as Record<string, unknown>;
    for (const [key, item] of Object.entries(value)) {
      const own = this.detached(item, depth - 1);
      if (Object.is(own, item)) continue;
      if (result === value) result = Object.assign(isList ? [] : {}, result);
      result[key] = own;
    }
    return result;
  }
}
