import type { AnyOperator } from '../contract/definition.js';
import { blame, isBypassed, isStateful, type Configured } from '../contract/rules.js';
import { shapeOf, without, type AnyFrame, type Fields } from '../frames/frame.js';
import { rowsOf } from './changes.js';
import { joined, Stage } from './stage.js';
import { emptyCutAfter, StreamLedger } from './stream-ledger.js';

type Given = Partial<Fields>;
type Emit = (frame: AnyFrame) => void;

/** Frames that come of one burst get indices this far apart, so that each has draws of its own in any order. */
const siblingStep = 2 ** 32;

/** A carry suits only the rows and rates that it was begun for. */
const layoutOf = (frame: AnyFrame) => `${rowsOf(shapeOf(frame))} ${frame.sampleRateHz} ${frame.samplesPerSymbol}`;

export class OperatorStage extends Stage<AnyOperator> {
  private readonly bypassed = isBypassed(this.block);
  private readonly stateful = isStateful(this.block);
  /** Whether it may give other samples than it takes, or give them later. */
  private readonly reframes = this.stateful || this.block.definition.begin !== undefined;
  private readonly carrying = Object.assign(this.context, { carry: undefined as unknown, last: false });
  private ledger?: StreamLedger;
  /** The layout of the stream that `carry` belongs to. */
  private begunFor?: string;
  /** Whether `process` returns lists, whose frames are numbered afresh. */
  private listed = false;
  private emitted = 0;
  /** What the frames of `flush` take their other fields from. */
  private last?: AnyFrame;

  push(frame: AnyFrame, emit: Emit): void {
    if (this.bypassed) {
      this.frames++;
      return emit(frame);
    }
    const { flush, begin } = this.block.definition;
    const isCut = frame.streamStart !== undefined;
    const given = this.run(frame, !isCut && begin !== undefined);
    if (flush || (isCut && begin)) this.last = isCut ? emptyCutAfter(frame) : frame;
    this.send(frame, given, emit);
  }

  flush(emit: Emit): void {
    const { definition } = this.block;
    const last = this.last ?? { index: -1 };
    const isStream = last.streamStart !== undefined;
    const held: Given[] = [];
    if (this.bypassed) return;
    if (isStream && definition.begin) {
      // No frame has come in, so none is counted.
      this.frames--;
      held.push(...[this.run(last, true)].flat());
    }
    try {
      held.push(...(definition.flush?.(this.context) ?? []).map((fields) => this.vet(fields, definition.gives)));
    } catch (error) {
      throw blame(this.block, error);
    }
    if (held.length > 0) this.handover.gave(held);
    let index = this.listed ? this.emitted : last.index + (isStream ? 0 : 1);
    for (const fields of this.settled(last, held)) emit(this.extend(last, fields, index++));
  }

  /** Gives up the frames that are held, and makes a fresh stage whose lists are numbered on, so that no draw repeats. */
  restart(block: Configured<AnyOperator>, emit: Emit): OperatorStage {
    let emitted = this.emitted + (this.listed ? 0 : this.frames);
    this.flush((frame) => {
      emitted++;
      emit(frame);
    });
    const next = new OperatorStage(block, this.environment);
    next.emitted = emitted;
    next.ledger = this.ledger;
    return next;
  }

  private run(frame: AnyFrame, last: boolean): Given | Given[] {
    const given = this.work(frame.index, () => {
      const input = this.admit(frame);
      const { watch, carrying } = this;
      carrying.last = last;
      if (!watch) return this.vetAll(this.process(input, frame, carrying), frame);
      const kept = frame.streamStart === undefined ? carrying.state : [carrying.state, carrying.carry];
      const process = (lent: readonly (typeof input)[]) => {
        const result = this.process(lent[0], frame, carrying);
        if (kept !== carrying.state) (kept as unknown[])[1] = carrying.carry;
        return result;
      };
      return this.vetAll(watch.run(input.index, [input], kept, process), frame);
    });
    this.handover.gave(given);
    return given;
  }

  private process(input: Fields & AnyFrame, frame: AnyFrame, context: typeof this.carrying): Given | Given[] {
    const { definition } = this.block;
    if (definition.begin) {
      const layout = frame.streamStart === undefined ? undefined : layoutOf(frame);
      if (!layout || layout !== this.begunFor) context.carry = definition.begin(input, context);
      this.begunFor = layout;
    }
    return definition.process(input, context);
  }

  private vetAll(given: Given | Given[], frame: AnyFrame): Given | Given[] {
    const { gives } = this.block.definition;
    if (!Array.isArray(given)) return this.listed ? [this.vet(given, gives)] : this.vet(given, gives);
    if (!this.reframes) throw new Error('it returned a list of frames, so it must declare `stateful: true`');
    this.listed ||= this.stateful || frame.streamStart !== undefined;
    return given.map((fields) => this.vet(fields, gives));
  }

  private send(frame: AnyFrame, given: Given | Given[], emit: Emit): void {
    if (!Array.isArray(given) && frame.streamStart === undefined) return emit(this.extend(frame, given, frame.index));
    const list = this.settled(frame, Array.isArray(given) ? given : [given]);
    for (let i = 0; i < list.length; i++)
      emit(this.extend(frame, list[i], this.listed ? this.emitted++ : frame.index + i * siblingStep));
  }

  private settled(frame: AnyFrame, given: Given[]): Given[] {
    const { drops } = this.block.definition;
    if (frame.streamStart === undefined || drops?.includes('streamStart')) return given;
    return (this.ledger ??= new StreamLedger()).settle(drops ? without(frame, drops) : frame, given);
  }

  private extend(frame: AnyFrame, given: Given, index: number): AnyFrame {
    const { drops } = this.block.definition;
    return joined(drops ? without(frame, drops) : frame, given, index);
  }
}
