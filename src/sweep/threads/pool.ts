// Runs jobs on this machine. The calling thread starts at once, and others join only if the run lasts.
import { existsSync } from 'node:fs';
import { sliceMs } from '../../base/pacing.js';
import { folderOf } from '../../graph/node/prepare.js';
import type { Plan } from '../../graph/plan.js';
import { runJob, type Executor, type ExecutorEvents, type Job, type JobHooks, type JobReport } from '../job.js';
import { isPortable, isTiedToProcess } from '../reach.js';
import { packJob } from '../wire.js';
import { keepSpare, takeSpare, takeThread } from './spares.js';
import { threadScript, type Thread } from './thread.js';

const growthMs = 100;
const deepestQueue = 16;

export class Pool implements Executor {
  private readonly threads: Thread[] = [];
  private readonly wanted: number;
  /** A block of the plan's plugins, if it uses any. */
  private readonly pluginCode: unknown;
  private readonly growth?: NodeJS.Timeout;
  private busyHere = false;
  private jobMs = 2 * sliceMs;

  constructor(
    private readonly plan: Plan,
    workers: number,
    private readonly events: ExecutorEvents,
  ) {
    const usable = plan.stateful ? Math.min(workers, plan.points.length) : workers;
    const spreads = usable > 1 && isPortable(plan) && !isTiedToProcess(plan) && existsSync(threadScript());
    this.pluginCode = plan.nodes.find(({ definition }) => definition.plugin)?.definition;
    this.wanted = spreads ? usable - (this.pluginCode ? 0 : 1) : 0;
    if (!spreads) return;
    for (let spare; this.threads.length < this.wanted && (spare = takeSpare(this.pluginCode));) this.adopt(spare);
    this.growth = setInterval(() => this.grow(), growthMs);
  }

  get capacity(): number {
    return 1 + this.threads.length * this.depth;
  }

  get hasRoom(): boolean {
    return this.hasRoomHere || this.freestThread !== undefined;
  }

  async run(job: Job, hooks: JobHooks): Promise<JobReport | undefined> {
    const thread = this.freestThread;
    const away = thread && (thread.jobs === 0 || !this.hasRoomHere);
    const report = await (away ? thread.run(packJob(job), hooks) : this.runHere(job, hooks));
    if (report) this.jobMs += (1000 * report.seconds - this.jobMs) / 4;
    return report;
  }

  async close(): Promise<void> {
    clearInterval(this.growth);
    for (const thread of this.threads) keepSpare(thread, this.pluginCode);
  }

  /** Jobs for each thread: enough to outlast a slice of this one, but no long job waits while another thread idles. */
  private get depth(): number {
    if (this.plan.stateful || this.jobMs > 40 * sliceMs) return 1;
    return Math.min(deepestQueue, 1 + Math.ceil((2 * sliceMs) / this.jobMs));
  }

  /** A plugin may crash its thread, so this one, which holds the counts, leaves plugins to the others once it can. */
  private get hasRoomHere(): boolean {
    return !this.busyHere && !(this.pluginCode && this.threads.some((thread) => thread.ready));
  }

  private get freestThread(): Thread | undefined {
    let freest: Thread | undefined;
    for (const thread of this.threads) if (thread.ready && thread.jobs < (freest?.jobs ?? this.depth)) freest = thread;
    return freest;
  }

  private async runHere(job: Job, hooks: JobHooks): Promise<JobReport | undefined> {
    this.busyHere = true;
    try {
      return await runJob(job, hooks);
    } finally {
      this.busyHere = false;
    }
  }

  /** Doubles the threads while all have work, so that a short run on a large machine starts few. */
  private grow(): void {
    if (this.hasRoom) return;
    const { flowgraph } = this.plan;
    const plugins = { plugins: this.pluginCode ? flowgraph.plugins : [], folder: folderOf(flowgraph) };
    const target = Math.min(this.wanted, Math.max(4, 2 * this.threads.length));
    try {
      while (this.threads.length < target) this.adopt(takeThread(this.pluginCode, plugins));
    } catch (error) {
      this.events.onFailure(error);
    }
    this.events.onRoom();
  }

  private adopt(thread: Thread): void {
    thread.onRoom = this.events.onRoom;
    thread.onCrash = this.events.onFailure;
    this.threads.push(thread);
  }
}
