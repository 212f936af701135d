// Blocks in a hand-written `pipe`.
import { concatMap, defer, finalize, from, Observable, switchMap, tap, type OperatorFunction } from 'rxjs';
import type { AnyOperator, AnySink, AnySource, Definition } from '../contract/definition.js';
import { InputError } from '../base/errors.js';
import type { AnyFrame, Frame } from '../frames/frame.js';
import { through } from '../runtime/through.js';
import { nextTurn, sliceMs } from '../base/pacing.js';
import type { ParamValues } from '../contract/params.js';
import { blame, shapeAfter, type Configured } from '../contract/rules.js';
import type { Environment, Stage } from '../runtime/stage.js';
import { OperatorStage } from '../runtime/operator-stage.js';
import { SinkStage } from '../runtime/sink-stage.js';
import { SourceStage } from '../runtime/source-stage.js';
import { Trail, type BlockOptions, type SourceOptions } from './trail.js';

export interface Call<D extends Definition, Options = BlockOptions> {
  readonly definition: D;
  readonly params: ParamValues;
  readonly options: Options;
}

/** Subscribes to `body` once the block's files are read; at once if it has none. */
export function whenLoaded<T>(
  { definition, params, options }: Call<Definition>,
  body: (data: unknown) => Observable<T>,
) {
  if (!definition.load) return defer(() => body(undefined));
  const load = async () => {
    try {
      return await definition.load?.(params);
    } catch (error) {
      throw blame({ definition, name: options.name ?? definition.type }, error);
    }
  };
  return defer(() => {
    const inBranch = Trail.carry();
    const resumed = (data: unknown) => new Observable<T>((to) => inBranch(() => body(data).subscribe(to)));
    return from(load()).pipe(switchMap(resumed));
  });
}

/** A stage that is made at the first frame, which brings the seed and tells the block its place. */
export class LateStage<D extends Definition, S extends Stage<D>> {
  stage?: S;
  trail!: Trail;

  constructor(
    private readonly call: Call<D>,
    private readonly data: unknown,
    private readonly Kind: new (block: Configured<D>, environment: Environment) => S,
  ) {}

  readonly for = (frame?: AnyFrame): S => {
    if (this.stage) return this.stage;
    const { definition, params, options } = this.call;
    const trail = Trail.of(frame);
    const name = options.name ?? trail.nameFor(definition.type);
    if (frame && !Number.isInteger(frame.index)) {
      const reason = 'a frame needs an `index`, which counts from 0 and keys its random draws';
      throw blame({ definition, name }, new InputError(reason));
    }
    this.trail = trail.past({ definition, name });
    return (this.stage = new this.Kind({ definition, params, name, data: this.data }, trail.environment));
  };

  readonly release = (): void => release(this.stage);
}

/** After unsubscribing there is no observer left to tell. */
const release = (stage?: Stage) => void stage?.close().catch((error: Error) => console.error(error.message));

export function pipeSource(call: Call<AnySource, SourceOptions>): Observable<AnyFrame> {
  const { definition, params, options } = call;
  return defer(() => {
    const start = Trail.start(options);
    const name = options.name ?? start.nameFor(definition.type);
    const trail = start.past({ definition, name });
    const [gate] = trail.gates;
    return whenLoaded(call, (data) => {
      const block = { definition, params, name, data };
      try {
        shapeAfter(block, {});
      } catch (error) {
        throw blame(block, error);
      }
      return new Observable<AnyFrame>((subscriber) => {
        const stage = new SourceStage(block, trail.environment);
        const pump = async () => {
          // The first turn comes before the first frame, so that every branch of a shared source has subscribed.
          for (let yieldAt = 0; ;) {
            if (performance.now() >= yieldAt) {
              await nextTurn();
              yieldAt = performance.now() + sliceMs;
            }
            if (gate.closed) await gate.opened();
            if (subscriber.closed) return;
            const next = stage.next();
            const frame = next instanceof Promise ? await next : next;
            if (!frame) return subscriber.complete();
            subscriber.next(trail.mark(frame));
          }
        };
        pump().catch((error: unknown) => subscriber.error(error));
        return () => release(stage);
      });
    });
  });
}

export function pipeOperator(call: Call<AnyOperator>): OperatorFunction<AnyFrame, AnyFrame> {
  return (input) =>
    whenLoaded(call, (data) => {
      const late = new LateStage(call, data, OperatorStage);
      let received: AnyFrame | undefined;
      return input.pipe(
        through(
          (frame) => late.for((received = frame)),
          // A bypassed block passes on the very frame that its siblings see.
          (frame) => late.trail.mark(frame === received ? { ...frame } : frame),
        ),
        finalize(late.release),
      );
    });
}

export function pipeSink(call: Call<AnySink>): OperatorFunction<AnyFrame, unknown> {
  return (input) =>
    whenLoaded(call, (data) => {
      const late = new LateStage(call, data, SinkStage);
      return new Observable((subscriber) => {
        const fail = (error: unknown) => subscriber.error(error);
        const finish = async () => {
          const stage = late.for();
          await stage.flush();
          await stage.close();
          subscriber.next(stage.result());
          subscriber.complete();
        };
        return input.subscribe({
          next(frame) {
            try {
              const busy = late.for(frame).push(frame);
              if (busy) late.trail.hold(busy.catch(fail));
            } catch (error) {
              fail(error);
            }
          },
          error: fail,
          complete: () => void finish().catch(fail),
        });
      }).pipe(finalize(late.release));
    });
}

/** Like `concatMap` for a promise, but the source waits for each one, so a slow consumer grows no queue. */
export function paced<F extends Frame, T>(consume: (frame: F) => Promise<T>): OperatorFunction<F, T> {
  return (input) =>
    defer(() => {
      const waiting: (() => void)[] = [];
      return input.pipe(
        tap((frame) => Trail.of(frame).hold(new Promise<void>((resolve) => waiting.push(resolve)))),
        concatMap((frame) => from(consume(frame)).pipe(finalize(() => waiting.shift()?.()))),
        finalize(() => waiting.splice(0).forEach((resolve) => resolve())),
      );
    });
}
