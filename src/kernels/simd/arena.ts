import { InputError } from '../../base/errors.js';
import type { Numbers, NumbersType } from '../machine.js';

/** Below this lie the header and the kernels' tables. */
export const base = 2 ** 16;
const largest = 2 ** 31 - 2 ** 16;
// The header's words, as assembly/lib/scratch.ts reads them.
const [topWord, wantedWord, limitWord] = [4, 5, 6];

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
 * One WebAssembly instance, whose memory is handed out from the bottom up. It never grows, since that would empty every
 * view on it; a larger arena takes its place, and the old views stay good.
 */
export class Arena {
  readonly buffer: ArrayBuffer;
  readonly capacity: number;
  top = base;
  /** The routines' names, in the order by which `call` numbers them. */
  readonly names: readonly string[];
  private readonly routines: readonly ((...args: number[]) => void)[];
  private readonly header: Uint32Array;
  // Frame after frame asks for the same arrays, and making a view or asking for its buffer costs more than a small kernel.
  private readonly views: View[] = [];
  private readonly offsets = new Map<object, number>();
  private handedOut = 0;

  constructor(
    private readonly module: WebAssembly.Module,
    bytes: number,
  ) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    this.names = Object.keys(exports);
    this.routines = Object.values(exports as Record<string, (...args: number[]) => void>);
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
    return new Arena(this.module, Math.min(2 * (this.top + bytes), largest));
  }

  /** Calls a routine, and returns 0, or the top that its working memory would have needed. */
  call(routine: number, args: number[]): number {
    this.header[topWord] = this.top;
    try {
      this.routines[routine](...args);
      return 0;
    } catch (error) {
      const wanted = this.header[wantedWord];
      if (wanted === 0) throw error;
      this.header[wantedWord] = 0;
      return wanted;
    }
  }
}
