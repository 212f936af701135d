// Finds the chunks of a RIFF or RF64 file, whose stated lengths may be wrong.
import { InputError } from '../../base/errors.js';
import { openForReading, type Span } from '../iq/files.js';

export interface Chunks {
  /** The start of the first `fmt ` and `auxi` chunks. */
  readonly fmt?: Buffer;
  readonly auxi?: Buffer;
  /** KiwiSDR writes one `data` chunk for every few hundred samples. */
  readonly data: readonly Span[];
}

/** What a length says where RF64 has it elsewhere, or where the writer could not go back to fill it in. */
export const unknownLength = 0xffffffff;

const headerBytes = 8;
const windowBytes = 2 ** 16;
const longestBody = 2 ** 13;
const mostChunks = 2 ** 22;

/** These are believed even where the file ends inside them. */
const knownNames = /^(data|fmt |kiwi|auxi|LIST|JUNK|id3 |ID3 |cue |bext|PEAK|fact)$/;

type Read = (start: number, bytes: number) => Promise<Buffer>;

class Walker {
  /** From RF64's `ds64` chunk. */
  longLength?: number;

  constructor(
    private readonly read: Read,
    private readonly size: number,
    private readonly warn: (message: string) => void,
  ) {}

  async chunkAt(at: number): Promise<(Span & { name: string }) | undefined> {
    if (at + headerBytes > this.size) return undefined;
    const header = await this.read(at, headerBytes);
    const [name, start, bytes] = [header.toString('latin1', 0, 4), at + headerBytes, header.readUInt32LE(4)];
    const plausible = knownNames.test(name) || (/^\w[\w -]{3}$/.test(name) && start + bytes <= this.size);
    return plausible ? { name, start, bytes } : undefined;
  }

  /** A chunk of odd length should be padded, which some writers forget. */
  async chunkAfter({ start, bytes }: Span) {
    const padded = await this.chunkAt(start + bytes + (bytes % 2));
    return padded ?? (bytes % 2 ? this.chunkAt(start + bytes) : undefined);
  }

  /** The bytes that a `data` chunk really has. */
  async measure({ start, bytes }: Span): Promise<number> {
    const left = this.size - start;
    const stated = bytes === unknownLength ? this.longLength : bytes;
    if (stated !== undefined && stated > left) {
      this.warn(
        `it is cut off, or its length is wrong: of ${stated} bytes of samples, the ${left} that are there are read`,
      );
      return left;
    }
    if (stated !== undefined && (await this.endsWell({ start, bytes: stated }))) return stated;
    // Past 4 GiB, a writer that knows no RF64 lets the length wrap round.
    const unwrapped = stated === undefined ? left : left - ((left - stated) % 2 ** 32);
    const found = (await this.endsWell({ start, bytes: unwrapped })) ? unwrapped : left;
    const claim = stated === undefined ? 'gives no length' : `gives a length of ${stated} bytes`;
    this.warn(`its header ${claim}, as after a recorder was stopped short; all ${found} bytes of samples are read`);
    return found;
  }

  /** Whether the end of the file, another chunk or a music player's tag follows. */
  private async endsWell(span: Span): Promise<boolean> {
    const end = span.start + span.bytes + (span.bytes % 2);
    if (end + headerBytes > this.size || (await this.chunkAfter(span))) return true;
    const next = (await this.read(end, headerBytes)).toString('latin1');
    return (next.startsWith('TAG') && this.size - end === 128) || (next.startsWith('ID3') && next[4] === '\0');
  }
}

export async function findChunks(file: string, warn: (message: string) => void): Promise<Chunks> {
  const handle = await openForReading(file);
  const window = { start: 0, bytes: 0, buffer: Buffer.alloc(windowBytes) };
  const read: Read = async (start, bytes) => {
    if (start < window.start || start + bytes > window.start + window.bytes) {
      Object.assign(window, { start, bytes: (await handle.read(window.buffer, 0, windowBytes, start)).bytesRead });
    }
    return window.buffer.subarray(start - window.start, Math.min(start - window.start + bytes, window.bytes));
  };
  try {
    const walker = new Walker(read, (await handle.stat()).size, warn);
    const bodies = new Map<string, Buffer>();
    const data: Span[] = [];
    for (let chunk = await walker.chunkAt(12), count = 0; chunk; count++) {
      if (count > mostChunks) throw new InputError(`it has more than ${mostChunks} chunks`, { file });
      const { name, start } = chunk;
      const bytes = name === 'data' ? await walker.measure(chunk) : chunk.bytes;
      if (name === 'data') data.push({ start, bytes });
      else if (['fmt ', 'auxi', 'ds64'].includes(name) && !bodies.has(name)) {
        const body = Buffer.from(await read(start, Math.min(bytes, longestBody)));
        bodies.set(name, body);
        if (name === 'ds64' && body.length >= 16) walker.longLength = Number(body.readBigUInt64LE(8));
      }
      chunk = await walker.chunkAfter({ start, bytes });
    }
    return { fmt: bodies.get('fmt '), auxi: bodies.get('auxi'), data };
  } finally {
    await handle.close();
  }
}
