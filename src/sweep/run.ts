import { availableParallelism } from 'node:os';
import type { Block } from '../contract/definition.js';
import { InputError } from '../base/errors.js';
import { readNumber } from '../contract/params.js';
import type { Flowgraph } from '../graph/flowgraph.js';
import { planWithFiles, registryFor } from '../graph/node/prepare.js';
import { lateWarnings, mended, sharesState, stillValid } from './trials.js';
import type { Plan } from '../graph/plan.js';
import type { Warning } from '../graph/tallies.js';
import { kernelsFor, type Backend } from '../math/kernels-for.js';
import { packageVersion } from '../package.js';
import { drive } from './drive.js';
import { OutFolder, type FolderOptions, type ReportFiles } from './folder/out-folder.js';
import type { ExecutorEvents } from './job.js';
import type { Results } from './results.js';
import { Schedule, type Progress } from './schedule.js';
import { Pool } from './threads/pool.js';

export interface RunOptions extends FolderOptions {
  readonly backend?: Backend;
  /** Blocks that the flowgraph may name besides the built-in ones and its plugins'. They keep the run in this thread. */
  readonly blocks?: readonly Block[];
  /** How many threads work at once; one for each core unless stated. The results do not depend on it. */
  readonly workers?: number;
  /** A folder for the checkpoint and results.json. */
  readonly out?: string;
  /** A Redis URL: `rxsdr worker` processes do the work. */
  readonly queue?: string;
  /** How long the queue's Redis may stay away before the run fails; 30 unless stated. */
  readonly queueTimeoutSeconds?: number;
  /** Ends the run early, with `complete: false`. */
  readonly signal?: AbortSignal;
  /** Hears each warning once. */
  readonly onWarning?: (block: string, message: string) => void;
  /** Called several times a second. */
  readonly onProgress?: (progress: Progress) => void;
}

/** How a run ended. One that failed still has the results of its finished work. */
export interface Ending {
  readonly results: Results;
  readonly failures: readonly unknown[];
  /** `out` holds these results, and a checkpoint. */
  readonly saved: boolean;
}

export const readWorkers = (workers: unknown = availableParallelism(), name = 'workers'): number =>
  readNumber(workers, name, { integer: true, min: 1, max: 1024 });

function once(onWarning: RunOptions['onWarning']): NonNullable<RunOptions['onWarning']> {
  const heard = new Set<string>();
  return (block, message) => {
    if (onWarning && heard.size < heard.add(`${block}\n${message}`).size) onWarning(block, message);
  };
}

async function executorFor(plan: Plan, options: RunOptions) {
  const workers = readWorkers(options.workers);
  if (sharesState(plan)) return (events: ExecutorEvents) => new Pool(plan, 1, events);
  if (options.queue === undefined) return (events: ExecutorEvents) => new Pool(plan, workers, events);
  const { queueFor } = await import('./queue/client.js');
  return queueFor(plan, options.queue, options);
}

/**
 * Throws only before the work begins. `onExit` hears the ending if something, such as a plugin, ends the process first.
 */
export async function attemptPlan(
  stated: Plan,
  options: RunOptions & ReportFiles,
  onExit?: (ending: Ending) => void,
): Promise<Ending> {
  const { out, resume, force, signal } = options;
  if (resume && force) throw new InputError('--resume keeps the earlier results and --force replaces them; choose one');
  if (resume && out === undefined) throw new InputError('--resume needs --out, the folder of the run to continue');
  if (out === '') throw new InputError('--out needs the name of a folder');
  const { backend } = kernelsFor(options.backend);
  const plan = await mended(stated, backend);
  const openExecutor = await executorFor(plan, options);
  const onWarning = once(options.onWarning);
  const folder = out === undefined ? undefined : await OutFolder.open(out, plan, backend, options);
  const start = performance.now();
  const seconds = () => (folder?.saved?.seconds ?? 0) + (performance.now() - start) / 1000;
  let onProcessExit = () => {};
  try {
    const schedule = new Schedule(plan, backend, stillValid(folder?.saved?.points, plan), onWarning);
    const failures: unknown[] = [];
    let savedRevision = 0;
    let late: Pick<Warning, 'block' | 'message'>[] = [];
    const saveCheckpoint = () => {
      const states = schedule.runs.map((run) => run.state);
      folder?.saveCheckpoint(states, seconds());
      savedRevision = schedule.revision;
    };
    const succeeds = (save: () => void) => {
      try {
        save();
        return true;
      } catch (error) {
        failures.push(error);
        return false;
      }
    };
    const conclude = (): Ending => {
      // A run that never began leaves nothing for its second attempt to stumble over.
      const keeps = folder !== undefined && (schedule.revision > 0 || schedule.finished || failures.length === 0);
      const checkpointed = keeps && succeeds(saveCheckpoint);
      const results: Results = {
        format: 'rxsdr-results',
        version: 1,
        rxsdr: packageVersion(),
        complete: schedule.finished,
        seed: plan.flowgraph.seed,
        backend,
        flowgraph: plan.flowgraph,
        seconds: seconds(),
        points: schedule.runs.map((run) => run.result(late)),
      };
      return { results, failures, saved: checkpointed && succeeds(() => folder.saveResults(results)) };
    };
    const onTick = () => {
      options.onProgress?.(schedule.progress);
      if (folder?.checkpointIsDue && schedule.revision > savedRevision) saveCheckpoint();
    };
    onProcessExit = () => {
      failures.push(new Error('a block crashed or ended the process in the middle of the run'));
      const ending = conclude();
      folder?.release();
      onExit?.(ending);
    };
    if (folder || onExit) process.once('exit', onProcessExit);
    await drive(schedule, { openExecutor, signal, onWarning, onTick }).catch((error: unknown) => failures.push(error));
    if (schedule.finished) late = await lateWarnings(plan, backend);
    for (const { block, message } of late) onWarning(block, message);
    options.onProgress?.(schedule.progress);
    return conclude();
  } finally {
    process.off('exit', onProcessExit);
    folder?.release();
  }
}

export async function runPlan(plan: Plan, options: RunOptions = {}): Promise<Results> {
  const { results, failures } = await attemptPlan(plan, options);
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Runs every point of a flowgraph to its stop rule. */
export async function runFlowgraph(flowgraph: Flowgraph, options: RunOptions = {}): Promise<Results> {
  const registry = await registryFor(flowgraph, options.blocks);
  return runPlan(await planWithFiles(flowgraph, { registry }), options);
}
