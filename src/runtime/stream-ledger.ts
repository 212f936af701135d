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

/** Numbers the samples that a block gives, and sees that each symbol that was sent, and each event, travels on exactly once. */
export class StreamLedger {
  private position?: number;
  private held: Symbols[] = [];
  private heldTimes = 0;
  private none?: Symbols;
  /** The lists of cuts that led to no cut. */
  private readonly events = new Map<string, unknown[]>();

  /** Whether symbols wait that no cut has taken along. */
  private get owes(): boolean {
    return this.heldTimes > 0;
  }

  /** What the block gave for one cut, as the cuts to send on. Empty ones are left out, unless symbols must go. */
  settle(input: AnyFrame, given: readonly Partial<Fields>[]): Partial<Fields>[] {
    this.position ??= input.streamStart!;
    const { symbols } = input;
    const isFull = (fields: Partial<Fields>) => lengthOf(fields) !== 0;
    const full = given.filter(isFull);
    const movesEvents = full.length !== 1 || this.events.size > 0;
    const waiting = this.heldTimes + (symbols?.values.shape[2] ?? 0) + (movesEvents ? this.holdEvents(input) : 0);
    const isDue = waiting > (lengthOf(input) === 0 ? 0 : mostHeld);
    const cuts = full.length > 0 || !isDue ? full : given.slice(0, 1);
    const passes = !symbols || (!this.owes && cuts.length === 1);
    if (!passes) this.hold(symbols);
    return cuts.map((own, i) => {
      const fields = movesEvents ? { ...this.releaseEvents(i === cuts.length - 1), ...own } : own;
      const streamStart = this.position!;
      this.position! += lengthOf(fields) ?? lengthOf(input) ?? 0;
      return passes ? { streamStart, ...fields } : { streamStart, symbols: this.release(), ...fields };
    });
  }

  /** Returns how many events wait. */
  private holdEvents(input: AnyFrame): number {
    let count = 0;
    for (const [field, list] of Object.entries(input)) {
      if (!Array.isArray(list)) continue;
      const held = this.events.get(field) ?? [];
      for (const event of list) held.push(snapshot(event));
      this.events.set(field, held);
      count += held.length;
    }
    return count;
  }

  /** The first of several cuts takes them all. */
  private releaseEvents(isLast: boolean): Partial<Fields> {
    const lists = Object.fromEntries([...this.events].map(([field, held]) => [field, held.splice(0)]));
    if (isLast) this.events.clear();
    return lists;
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
