/** Takes exact numbers of bytes from pieces of any size. It holds only what has arrived, whatever is asked for. */
export class ByteReader {
  private readonly pieces: AsyncIterator<Uint8Array>;
  private held: Uint8Array = new Uint8Array(0);

  constructor(pieces: AsyncIterable<Uint8Array>) {
    this.pieces = pieces[Symbol.asyncIterator]();
  }

  /** Fewer than `count` only at the end. */
  async take(count: number): Promise<Buffer> {
    const parts: Uint8Array[] = [];
    for (let lacking = count; lacking > 0 && (await this.fill());) {
      parts.push(this.held.subarray(0, lacking));
      this.held = this.held.subarray(lacking);
      lacking -= parts.at(-1)!.length;
    }
    return parts.length === 1
      ? Buffer.from(parts[0].buffer, parts[0].byteOffset, parts[0].length)
      : Buffer.concat(parts);
  }

  /** All that has not been taken, as it comes. */
  async *rest(): AsyncGenerator<Uint8Array> {
    while (await this.fill()) {
      const { held } = this;
      this.held = new Uint8Array(0);
      yield held;
    }
  }

  private async fill(): Promise<boolean> {
    while (this.held.length === 0) {
      const { done, value } = await this.pieces.next();
      if (done) return false;
      this.held = value;
    }
    return true;
  }
}
