import type { AnyMerge, AnyOperator, AnySink, AnySource } from './definition.js';
import { shapeOf, type AnyFrame, type Fields } from './frame.js';
import { blame, isBypassed, isStateful, keepsFrames } from './rules.js';
import { Stage } from './stage.js';

function joined(frame: AnyFrame, given: Partial<Fields>, index: number): Partial<Fields> & { index: number } {
  const result: Partial<Fields> & { index: number } = Object.assign({}, frame, given);
  result.index = index;
  return result;
}

export class SourceStage extends Stage<AnySource> {
  /** The index of the next frame. Only a source with `generate` can be moved. */
  position = 0;
  /** The last frame of a source that streams. */
  latest?: AnyFrame;
  private readonly count = this.block.definition.count?.(this.block.params, this.block.data) ?? Infinity;
  private iterator?: AsyncIterator<Partial<Fields>>;

  /** The next frame, or undefined at the end; a promise only if the source streams. */
  next(): AnyFrame | undefined | Promise<AnyFrame | undefined> {
    const { definition } = this.block;
    if (definition.stream) return this.guard(() => this.read());
    if (this.position >= this.count) return undefined;
    const index = this.position++;
    const given = this.work(index, () => this.vet(definition.generate?.(index, this.context), definition.gives));
    return joined({ index }, given, index);
  }

  override close(): Promise<void> {
    this.abort();
    // Not awaited: a generator that waits for input cannot return until the input comes or the abort reaches it.
    this.iterator?.return?.().catch(() => {});
    return super.close();
  }

  private async read(): Promise<AnyFrame | undefined> {
    const { definition } = this.block;
    this.iterator ??= definition.stream!(this.context)[Symbol.asyncIterator]();
    this.random.seek(this.position);
    try {
      const { done, value } = await this.iterator.next();
      if (done) return undefined;
      this.frames++;
      return (this.latest = { ...this.vet(value, definition.gives), index: this.position++ });
    } catch (error) {
      if (this.context.signal.aborted) return undefined;
      throw error;
    }
  }
}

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
    const given = this.work(frame.index, () => this.vetAll(definition.process(this.admit(frame), this.context)));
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
    const last = this.last ?? { index: -1 };
    let index = this.emitted || (this.listed ? 0 : last.index + 1);
    for (const fields of held) emit(this.extend(last, fields, index++));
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

export class MergeStage extends Stage<AnyMerge> {
  combine(frames: readonly AnyFrame[]): AnyFrame {
    const { definition } = this.block;
    const given = this.work(frames[0].index, () => {
      definition.checkBranches?.(frames.map(shapeOf), this.block.params);
      const inputs = frames.map((frame) => this.admit(frame));
      return this.vet(definition.combine(inputs, this.context), definition.gives);
    });
    return { ...frames[0], ...given };
  }
}

/** An `add` written like a reducer would leave the tally empty. An arrow function may return other things by the way. */
function isNewTally(returned: unknown, tally: unknown): boolean {
  if (returned === undefined || returned === tally || returned instanceof Promise) return false;
  if (returned === null || tally === null || typeof returned !== typeof tally) return false;
  if (typeof tally !== 'object') return true;
  const keys = Object.keys(tally);
  return keys.length > 0
    ? keys.every((key) => key in Object(returned))
    : Array.isArray(tally) && Array.isArray(returned);
}

export class SinkStage extends Stage<AnySink> {
  tally: unknown = this.block.definition.start(this.block.params);
  /** Settles when the sink has taken every frame given so far. */
  private busy?: Promise<void>;

  /** Returns a promise while the sink is behind. */
  push(frame: AnyFrame): Promise<void> | undefined {
    const pending = this.busy ? this.busy.then(() => this.add(frame)) : this.add(frame);
    if (!pending) return undefined;
    const busy = pending.then(() => {
      if (this.busy === busy) this.busy = undefined;
    });
    return (this.busy = busy);
  }

  async flush(): Promise<void> {
    await this.busy;
    await this.guard(() => this.block.definition.flush?.(this.tally, this.context));
  }

  result(): unknown {
    try {
      return this.block.definition.result(this.tally, this.block.params);
    } catch (error) {
      throw blame(this.block, error);
    }
  }

  override async close(): Promise<void> {
    // A write that is under way must end before its file is closed.
    this.abort();
    await this.busy?.catch(() => {});
    return super.close();
  }

  private add(frame: AnyFrame): Promise<void> | undefined {
    let pending: unknown;
    this.work(frame.index, () => {
      pending = this.block.definition.add(this.tally, this.admit(frame), this.context);
      if (isNewTally(pending, this.tally)) {
        throw new Error('its `add` returned a new tally, but must change the object that it is given');
      }
      if (pending instanceof Promise && !keepsFrames(this.block)) {
        pending.catch(() => {});
        throw new Error('its `add` returned a promise, so it must declare `stateful: true`');
      }
    });
    return pending instanceof Promise ? this.guard(() => pending as Promise<void>) : undefined;
  }
}
