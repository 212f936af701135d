// What a run and its workers say to each other. Jobs travel through BullMQ; replies come back on a list of the run's.
import type { JobReport } from '../job.js';
import type { WireFault, WireJob } from '../wire.js';

export const queueName = 'rxsdr';

/** Exists while the run wants its jobs done. */
export const aliveKey = (run: string): string => `rxsdr:alive:${run}`;
export const repliesKey = (run: string): string => `rxsdr:replies:${run}`;
/** A set of `JOB WORKER`, for each shard that a worker has begun and not given back. */
export const takenKey = (run: string): string => `rxsdr:taken:${run}`;
/** Exists while that worker lives; without a name, while any does. */
export const workerKey = (worker = 'any'): string => `rxsdr:worker:${worker}`;
export const workerLifeSeconds = 5;
/** How long the keys of a run outlive it, if it is killed. */
export const keyLifeSeconds = 60;

export interface Order {
  readonly run: string;
  readonly id: number;
  readonly rxsdr: string;
  /** Digests, by block type. */
  readonly plugins: Readonly<Record<string, string>>;
  /** Digests, by path. */
  readonly files: Readonly<Record<string, string>>;
  readonly job: WireJob;
}

export interface Reply {
  readonly id: number;
  readonly report?: JobReport;
  /** A block failed. */
  readonly fault?: WireFault;
  /** The worker refused the job, or crashed on it. */
  readonly fatal?: WireFault;
}
