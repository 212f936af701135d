import type { AnySink } from '../contract/definition.js';
import { blame, keepsFrames } from '../contract/rules.js';
import { isObject, notFinite } from '../contract/values.js';
import type { AnyFrame, Fields } from '../frames/frame.js';
import type { Guard } from './guard/guard.js';
import { Stage } from './stage.js';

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

/** A glance that is cheap enough for every frame: of a long list, only the start is seen. */
function mayHoldNaN(value: unknown, depth = 3): boolean {
  if (!isObject(value)) return typeof value === 'number' && !Number.isFinite(value);
  if (depth === 0 || ArrayBuffer.isView(value)) return false;
  const items = Array.isArray(value) ? value.slice(0, 32) : Object.values(value);
  return items.some((item) => mayHoldNaN(item, depth - 1));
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

  restart(): void {
    this.tally = this.block.definition.start(this.block.params);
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

  /** A tally is read long after the frame, when it is too late to find where a NaN in it came from. */
  private addWatched(watch: Guard, input: Fields & AnyFrame): unknown {
    const { tally, context } = this;
    const pending = watch.run(input.index, [input], context.state, (lent) =>
      this.block.definition.add(tally, lent[0], context),
    );
    if (mayHoldNaN(tally) && notFinite(tally) && notFinite(input)) throw new Error('its tally is not finite');
    return pending;
  }

  private add(frame: AnyFrame): Promise<void> | undefined {
    let pending: unknown;
    this.work(frame.index, () => {
      const input = this.admit(frame);
      pending = this.watch
        ? this.addWatched(this.watch, input)
        : this.block.definition.add(this.tally, input, this.context);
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
