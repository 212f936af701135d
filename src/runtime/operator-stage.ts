import type { AnyOperator } from '../contract/definition.js';
import { blame, isBypassed, isStateful, type Configured } from '../contract/rules.js';
import type { AnyFrame, Fields } from '../frames/frame.js';
import { joined, Stage } from './stage.js';

export class OperatorStage extends Stage<AnyOperator> {
  private readonly bypassed = isBypassed(this.block);
  private readonly stateful = isStateful(this.block);
  private emitted = 0;
  private last?: AnyFrame;

  push(frame: AnyFrame, emit: (frame: AnyFrame) => void): void {
    const { definition } = this.block;
    if (this.bypassed) {
      this.frames++;
      return emit(frame);
    }
    const given = this.work(frame.index, () => this.vetAll(this.process(this.admit(frame))));
    this.handover.gave(given);
    if (definition.flush) this.last = frame;
    if (Array.isArray(given)) for (const fields of given) emit(this.extend(frame, fields, this.emitted++));
    else emit(this.extend(frame, given, frame.index));
  }

  flush(emit: (frame: AnyFrame) => void): void {
    const { definition } = this.block;
    if (this.bypassed || !definition.flush) return;
    let held;
    try {
      held = definition.flush(this.context).map((fields) => this.vet(fields, definition.gives));
    } catch (error) {
      throw blame(this.block, error);
    }
    this.handover.gave(held);
    const last = this.last ?? { index: -1 };
    let index = this.listed ? this.emitted : last.index + 1;
    for (const fields of held) emit(this.extend(last, fields, index++));
  }

  /** Gives up the frames that are held, and makes a fresh stage whose lists are numbered on, so that no draw repeats. */
  restart(block: Configured<AnyOperator>, emit: (frame: AnyFrame) => void): OperatorStage {
    let emitted = this.emitted + (this.listed ? 0 : this.frames);
    this.flush((frame) => {
      emitted++;
      emit(frame);
    });
    const next = new OperatorStage(block, this.environment);
    next.emitted = emitted;
    return next;
  }

  private process(input: Fields & AnyFrame): Partial<Fields> | Partial<Fields>[] {
    const { watch, context } = this;
    const { definition } = this.block;
    if (!watch) return definition.process(input, context);
    return watch.run(input.index, [input], context.state, (lent) => definition.process(lent[0], context));
  }

  /** Whether `process` returns lists, whose frames are numbered afresh. */
  private listed = false;

  private vetAll(given: Partial<Fields> | Partial<Fields>[]): Partial<Fields> | Partial<Fields>[] {
    const { gives } = this.block.definition;
    if (!Array.isArray(given)) return this.listed ? [this.vet(given, gives)] : this.vet(given, gives);
    if (!this.stateful) throw new Error('it returned a list of frames, so it must declare `stateful: true`');
    this.listed = true;
    return given.map((fields) => this.vet(fields, gives));
  }

  private extend(frame: AnyFrame, given: Partial<Fields>, index: number): AnyFrame {
    const { drops } = this.block.definition;
    const result = joined(frame, given, index);
    if (drops) for (const field of drops) if (given[field] === undefined) delete result[field];
    return result;
  }
}
