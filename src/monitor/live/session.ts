// A monitored graph: its runner and instruments, and the changes that are asked of it, one at a time.
import { Subject } from 'rxjs';
import { InputError } from '../../base/errors.js';
import { planWithFiles } from '../../graph/node/prepare.js';
import { mended } from '../../sweep/trials.js';
import type { Plan } from '../../graph/plan.js';
import type { Registry } from '../../graph/registry.js';
import { kernelsFor } from '../../math/kernels-for.js';
import { Instruments } from '../instruments/instruments.js';
import type { Action } from '../protocol.js';
import { withInjection, withoutBlock, withParams, type Edit } from './edits.js';
import { Runner, type RunnerOptions } from './runner.js';

const tickMs = 100;

export interface SessionOptions extends Omit<RunnerOptions, 'onProgress'> {
  readonly registry: Registry;
  /** The `block.param` keys that the file sweeps. */
  readonly swept: readonly string[];
}

export class Session {
  readonly runner: Runner;
  readonly instruments: Instruments;
  /** Fires when the instruments have been read: ten times a second, and with the first frames after a change. */
  readonly ticks = new Subject<void>();
  /** Blocks that requests have added. */
  readonly injected = new Set<string>();

  private readonly timer = setInterval(() => this.tick(), tickMs).unref();
  private queue: Promise<unknown> = Promise.resolve();
  private urgent = false;

  constructor(
    plan: Plan,
    readonly options: SessionOptions,
  ) {
    try {
      this.runner = new Runner(plan, { ...options, onProgress: () => this.progress() });
    } catch (error) {
      clearInterval(this.timer);
      throw error;
    }
    this.instruments = new Instruments(this.runner, kernelsFor(options.backend));
    this.runner.run();
  }

  set(block: string, params: unknown): Promise<string> {
    return this.edit((plan) => withParams(plan, this.options.registry, block, params));
  }

  /** Gives the new block's name. */
  inject(request: unknown): Promise<string> {
    return this.edit(
      (plan) => withInjection(plan, this.options.registry, request),
      (block) => this.injected.add(block),
    );
  }

  remove(block: string): Promise<string> {
    return this.edit((plan) => withoutBlock(plan, block));
  }

  act(action: Action): Promise<void> {
    return this.inTurn(async () => {
      const { runner, instruments } = this;
      if (action === 'pause') runner.pause();
      else if (action === 'reset') {
        instruments.attach(await runner.adopt(runner.plan, true));
        instruments.timeline.clear();
      } else {
        if (runner.status === 'ended') throw new InputError('the input has ended; reset to play it again');
        if (runner.status === 'failed') instruments.attach(await runner.adopt(runner.plan));
        if (action === 'resume') runner.run();
        else await runner.step();
      }
      this.tick();
    });
  }

  close(): Promise<void> {
    clearInterval(this.timer);
    this.ticks.complete();
    return this.inTurn(() => this.runner.close());
  }

  private edit(make: (plan: Plan) => Edit, onAdopted?: (block: string) => void): Promise<string> {
    return this.inTurn(async () => {
      const { runner, instruments, options } = this;
      const { flowgraph, block, label, subject } = make(runner.plan);
      const isSame = JSON.stringify(flowgraph) === JSON.stringify(runner.plan.flowgraph);
      if (isSame && runner.status !== 'failed') return block;
      const plan = await planWithFiles(flowgraph, {
        registry: options.registry,
        looseEnds: true,
        previous: runner.plan,
      });
      instruments.attach(await runner.adopt(await mended(plan)));
      instruments.timeline.mark(label, subject);
      onAdopted?.(block);
      if (runner.status === 'running') this.urgent = true;
      else this.tick();
      return block;
    });
  }

  private inTurn<T>(task: () => Promise<T>): Promise<T> {
    const done = this.queue.then(task);
    this.queue = done.catch(() => {});
    return done;
  }

  private progress(): void {
    if (this.urgent) this.tick();
  }

  private tick(): void {
    this.urgent = false;
    this.instruments.read();
    this.ticks.next();
  }
}
