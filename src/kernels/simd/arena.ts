import { InputError } from '../../core/errors.js';

/** Below this lie the header and the kernels' tables. */
export const base = 2 ** 16;
const largest = 2 ** 31 - 2 ** 16;
// The header's words, as assembly/lib/scratch.ts reads them.
const [topWord, wantedWord, limitWord] = [4, 5, 6];

/** The bytes that an array takes: whole cache lines, and room for a vector to overrun it. */
export const footprint = (bytes: number): number => (bytes + 127) & ~63;

/**
 * One WebAssembly instance, whose memory is handed out from the bottom up. It never grows, since that would empty every
 * view on it; a larger arena takes its place, and the old views stay good.
 */
export class Arena {
  readonly buffer: ArrayBuffer;
  readonly exports: Record<string, (...args: number[]) => void>;
  readonly capacity: number;
  top = base;
  private readonly header: Uint32Array;

  constructor(
    private readonly module: WebAssembly.Module,
    bytes: number,
  ) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / 2 ** 16) });
    this.exports = new WebAssembly.Instance(module, { env: { memory } }).exports as Arena['exports'];
    this.buffer = memory.buffer;
    this.capacity = this.buffer.byteLength;
    this.header = new Uint32Array(this.buffer, 0, 8);
    this.header[limitWord] = this.capacity;
  }

  /** An empty arena that holds `bytes` at least, and all that this one does if it can. */
  successor(bytes: number): Arena {
    if (base + bytes > largest)
      throw new InputError('one step needs over 2 GB; use fewer carriers or a shorter length');
    return new Arena(this.module, Math.min(2 * (this.top + bytes), largest));
  }

  /** Calls a routine, and returns 0, or the top that its working memory would have needed. */
  call(name: string, args: number[]): number {
    this.header[topWord] = this.top;
    try {
      this.exports[name](...args);
      return 0;
    } catch (error) {
      const wanted = this.header[wantedWord];
      if (wanted === 0) throw error;
      this.header[wantedWord] = 0;
      return wanted;
    }
  }
}
