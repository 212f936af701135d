// HDLC: frames between flags 01111110, a 0 stuffed after any five 1s, bytes lowest bit first, and a CRC-16 at the end.

export interface HdlcFrame {
  /** Without the CRC. */
  readonly bytes: Uint8Array;
  readonly ok: boolean;
  /** The places in the stream of the first bit after the opening flag, and of the closing flag's last. */
  readonly start: number;
  readonly end: number;
}

const crcBytes = 2;
const longest = 8192;
/** What the register of x¹⁶ + x¹² + x⁵ + 1 holds after any frame and its CRC. */
const goodRemainder = 0xf0b8;

function crcHolds(bytes: readonly number[]): boolean {
  let register = 0xffff;
  for (const byte of bytes) {
    register ^= byte;
    for (let bit = 0; bit < 8; bit++) register = (register >> 1) ^ (register & 1 ? 0x8408 : 0);
  }
  return register === goodRemainder;
}

export class HdlcDeframer {
  private place = -1;
  private ones = 0;
  /** Since the last flag; missing after an abort. */
  private bytes?: number[];
  private byte = 0;
  private bits = 0;
  private start = 0;
  /** The last flag followed another, or closed a frame. */
  private isAnnounced = false;

  /** Takes a bit, and gives the frame of at least `shortest` bytes that it completes, if any. */
  push(bit: number, shortest: number): HdlcFrame | undefined {
    const { ones } = this;
    this.place++;
    this.ones = bit ? ones + 1 : 0;
    if (ones < 5) this.keep(bit);
    else if (ones === 6 && !bit) return this.close(shortest);
    else if (ones === 6) this.bytes = undefined;
    return undefined;
  }

  private keep(bit: number): void {
    this.byte = (this.byte >> 1) | (bit << 7);
    if (++this.bits % 8 > 0) return;
    if (this.bytes && this.bytes.push(this.byte) > longest + crcBytes) this.bytes = undefined;
  }

  private close(shortest: number): HdlcFrame | undefined {
    const { bytes, start, place: end, isAnnounced } = this;
    // The flag's first six bits have gone in as if they were data.
    const isWhole = bytes && this.bits % 8 === 6 && bytes.length >= shortest + crcBytes;
    const ok = isWhole === true && crcHolds(bytes);
    // Noise makes a lone flag every 256 bits, so what follows one counts only if its CRC holds.
    const isFrame = ok || (isWhole === true && isAnnounced);
    this.isAnnounced = isFrame || (bytes !== undefined && end - start < 8);
    this.bytes = [];
    this.bits = 0;
    this.start = end + 1;
    return isFrame ? { bytes: Uint8Array.from(bytes.slice(0, -crcBytes)), ok, start, end } : undefined;
  }
}
