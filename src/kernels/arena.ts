import { InputError } from '../base/errors.js';
import { Linker } from './linker.js';
import type { Numbers, NumbersType, Routines } from './machine.js';
import { layout } from './memory-layout.js';

const base = layout.arrays;
const largest = 2 ** 31 - 2 ** 16;
const { topWord, wantedWord, limitWord } = layout.header;

const rememberedViews = 4096;

interface View {
  readonly array: Numbers;
  readonly Type: unknown;
  readonly offset: number;
  readonly length: number;
}

/** The bytes that an array takes: whole cache lines, and room for a vector to overrun it. */
export const footprint = (bytes: number): number => (bytes + 127) & ~63;

/**
 * One WebAssembly memory, which is handed out from the bottom up. It never grows, since that would empty every
 * view on it; a larger arena takes its place, and the old views stay good.
 */
export class Arena {
  readonly buffer: ArrayBuffer;
  readonly capacity: number;
  top: number = base;
  /** After a `call`: 0, or the top that the twin's working memory would have needed. */
  wanted = 0;
  private readonly linker: Linker;
  private readonly header: Uint32Array;
  // Frame after frame asks for the same arrays, and making a view or asking for its buffer costs more than a small kernel.
  private readonly views: View[] = [];
  private readonly offsets = new Map<object, number>();
  private handedOut = 0;

  constructor(bytes: number) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
    this.linker = new Linker(memory);
    this.buffer = memory.buffer;
    this.capacity = this.buffer.byteLength;
    this.header = new Uint32Array(this.buffer, 0, 8);
    this.header[limitWord] = this.capacity;
  }

  /** The next `length` numbers, which must fit. */
  take<T extends Numbers>(Type: NumbersType<T>, length: number): T {
    const offset = this.top;
    this.top += footprint(length * Type.BYTES_PER_ELEMENT);
    const place = this.handedOut++;
    const known = this.views[place];
    if (known?.offset === offset && known.length === length && known.Type === Type) return known.array as T;
    const array = new Type(this.buffer, offset, length);
    if (place >= rememberedViews) return array;
    if (known) this.offsets.delete(known.array);
    this.views[place] = { array, Type, offset, length };
    this.offsets.set(array, offset);
    return array;
  }

  /** Where an array lies, if it lies here. */
  offsetOf(array: Numbers): number | undefined {
    return this.offsets.get(array) ?? (array.buffer === this.buffer ? array.byteOffset : undefined);
  }

  empty(): void {
    this.top = base;
    this.handedOut = 0;
  }

  /** An empty arena that holds `bytes` at least, and all that this one does if it can. */
  successor(bytes: number): Arena {
    if (base + bytes > largest)
      throw new InputError('one step needs over 2 GB; use fewer carriers or a shorter length');
    return new Arena(Math.min(2 * (this.top + bytes), largest));
  }

  call(routines: Routines, args: number[]): unknown {
    const twin = this.linker.twinOf(routines);
    if (twin.length !== args.length) {
      throw new Error(
        `the twin of kernel \`${routines.name}\` takes ${twin.length} arguments, but was given ${args.length}; a complex array counts as two`,
      );
    }
    this.header[topWord] = this.top;
    this.wanted = 0;
    try {
      return twin(...args);
    } catch (error) {
      this.wanted = this.header[wantedWord];
      if (this.wanted === 0) throw error;
      this.header[wantedWord] = 0;
      return undefined;
    }
  }
}
