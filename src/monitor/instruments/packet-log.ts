import type { AnyFrame } from '../../frames/frame.js';
import type { PacketList, PacketView } from '../protocol.js';

/** What the log reads of the field that a deframer gives. */
interface Framed {
  readonly packets?: readonly { readonly bytes: Uint8Array; readonly ok: boolean; readonly sample?: number }[];
}

const [kept, shownBytes] = [40, 48];

/** The latest packets at one block's output. */
export class PacketLog {
  private latest: PacketView[] = [];
  private good = 0;
  private bad = 0;
  private isFed = false;

  add(frame: AnyFrame): void {
    const { packets } = frame as Framed;
    if (!packets) return;
    this.isFed = true;
    for (const { bytes, ok, sample } of packets) {
      this[ok ? 'good' : 'bad']++;
      const start = Array.from(bytes.subarray(0, shownBytes));
      const packet = { number: this.good + this.bad, ok, sample, length: bytes.length, start };
      if (this.latest.push(packet) > kept) this.latest.shift();
    }
  }

  /** Nothing if the frames have no such field. */
  list(block: string): PacketList | undefined {
    return this.isFed ? { block, good: this.good, bad: this.bad, latest: this.latest.toReversed() } : undefined;
  }
}
