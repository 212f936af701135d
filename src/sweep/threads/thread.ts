import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors.js';
import { packageRoot } from '../../package.js';
import type { Advance, JobHooks, JobReport } from '../job.js';
import { unpackFault, type WireFault, type WireJob } from '../wire.js';

export interface PluginSet {
  readonly plugins: readonly string[];
  /** Where their paths start from. */
  readonly folder: string;
}

/** Without a job, it aborts the job of that id. */
export interface ToThread {
  readonly id: number;
  readonly job?: WireJob;
}

export type FromThread = 'ready' | { id: number; advance?: Advance; report?: JobReport; fault?: WireFault };

interface Waiter {
  readonly hooks: JobHooks;
  readonly resolve: (report?: JobReport) => void;
  readonly reject: (error: Error) => void;
}

export const threadScript = (): string => join(packageRoot(), 'dist', 'sweep.worker.js');

/** One worker thread, seen from outside. */
export class Thread {
  ready = false;
  alive = true;
  /** The thread has started, or has one job fewer. */
  onRoom = () => {};
  /** Called before the thread's jobs settle without a report. */
  onCrash = (_error: Error) => {};

  private readonly worker: Worker;
  private readonly waiters = new Map<number, Waiter>();
  private lastId = 0;

  constructor(plugins: PluginSet) {
    // The parent's own flags, such as --eval, are not meant for this script.
    this.worker = new Worker(threadScript(), { workerData: plugins, execArgv: [] });
    this.worker.on('message', (message: FromThread) => this.hear(message));
    this.worker.on('error', (error) => this.crash(messageOf(error)));
    this.worker.on('exit', (code) => this.crash(`it exited with code ${code}`));
  }

  get jobs(): number {
    return this.waiters.size;
  }

  /** Whether it keeps the process alive. */
  set held(held: boolean) {
    this.worker[held ? 'ref' : 'unref']();
  }

  /** Gives no report if the job was abandoned or the thread crashed. */
  run(job: WireJob, hooks: JobHooks): Promise<JobReport | undefined> {
    const id = ++this.lastId;
    const abort = () => {
      this.worker.postMessage({ id } satisfies ToThread);
      // Only a stateful job has something to finish, such as a recording.
      if (!job.span.whole) this.waiters.get(id)?.resolve();
    };
    hooks.signal.addEventListener('abort', abort);
    return new Promise<JobReport | undefined>((resolve, reject) => {
      this.waiters.set(id, { hooks, resolve, reject });
      this.worker.postMessage({ id, job } satisfies ToThread);
    }).finally(() => hooks.signal.removeEventListener('abort', abort));
  }

  async end(): Promise<void> {
    this.alive = false;
    await this.worker.terminate();
  }

  private hear(message: FromThread): void {
    if (message === 'ready') {
      this.ready = true;
      return this.onRoom();
    }
    const waiter = this.waiters.get(message.id);
    if (message.advance) return waiter?.hooks.onAdvance?.(message.advance);
    this.waiters.delete(message.id);
    if (message.fault) waiter?.reject(unpackFault(message.fault));
    else waiter?.resolve(message.report);
    this.onRoom();
  }

  private crash(reason: string): void {
    const unexpected = this.alive;
    this.alive = false;
    if (unexpected) this.onCrash(new Error(`a worker thread crashed: ${reason}`));
    for (const waiter of this.waiters.values()) waiter.resolve();
    this.waiters.clear();
  }
}
