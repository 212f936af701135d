// What the run keeps track of for an operator on a stream, so that no block has to.
import { isObject, snapshot } from '../contract/values.js';
import { joinSymbols, lengthOf, sliceCut, sliceSymbols } from '../frames/cuts.js';
import type { AnyFrame, Fields, Symbols } from '../frames/frame.js';

/** So many symbol times may wait for a cut to travel with. */
const mostHeld = 2 ** 16;

/** A cut of no samples that follows `frame`, and owns its memory. A list holds events, which must not come twice. */
export function emptyCutAfter(frame: AnyFrame): AnyFrame {
  const end = lengthOf(frame) ?? 0;
  const cut: Record<string, unknown> = { ...sliceCut(frame, end, end), index: frame.index + 1 };
  for (const [field, value] of Object.entries(frame)) {
    if (isObject(value) && cut[field] === value) cut[field] = Array.isArray(value) ? [] : snapshot(value);
  }
  return cut as AnyFrame;
}

/** Numbers the samples that a block gives, and sees that each symbol that was sent travels on exactly once. */
export class StreamLedger {
  private position?: number;
  private held: Symbols[] = [];
  private heldTimes = 0;
  private none?: Symbols;

  /** Whether symbols wait that no cut has taken along. */
  private get owes(): boolean {
    return this.heldTimes > 0;
  }

  /** What the block gave for one cut, as the cuts to send on. Empty ones are left out, unless symbols must go. */
  settle(input: AnyFrame, given: readonly Partial<Fields>[]): Partial<Fields>[] {
    this.position ??= input.streamStart!;
    const { symbols } = input;
    const isFull = (fields: Partial<Fields>) => lengthOf(fields) !== 0;
    const isDue = this.heldTimes + (symbols?.values.shape[2] ?? 0) > (lengthOf(input) === 0 ? 0 : mostHeld);
    const cuts = given.some(isFull) || !isDue ? given.filter(isFull) : given.slice(0, 1);
    const passes = !symbols || (!this.owes && cuts.length === 1);
    if (!passes) this.hold(symbols);
    return cuts.map((fields) => {
      const streamStart = this.position!;
      this.position! += lengthOf(fields) ?? lengthOf(input) ?? 0;
      return passes ? { streamStart, ...fields } : { streamStart, symbols: this.release(), ...fields };
    });
  }

  private hold(symbols: Symbols): void {
    this.none = sliceSymbols(symbols, 0, 0);
    this.held.push(sliceSymbols(symbols));
    this.heldTimes += symbols.values.shape[2];
  }

  private release(): Symbols {
    const symbols = this.owes ? joinSymbols(this.held) : this.none!;
    this.held = [];
    this.heldTimes = 0;
    return symbols;
  }
}
