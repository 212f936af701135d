import type { Block } from '../core/definition.js';
import { nextTurn } from '../core/pacing.js';
import type { Flowgraph } from '../graph/flowgraph.js';
import { planWithFiles, registryFor } from '../graph/node/prepare.js';
import type { Plan, Point } from '../graph/plan.js';
import { RunningGraph } from '../graph/running.js';
import { fewestErrors, sinkResults } from '../graph/tallies.js';
import { kernelsFor, type Backend } from '../kernels/index.js';
import { packageVersion } from '../package.js';
import type { PointResult, Results } from './results.js';

export interface RunOptions {
  readonly backend?: Backend;
  /** Blocks that the flowgraph may name besides the built-in ones and its plugins'. */
  readonly blocks?: readonly Block[];
  /** Ends the run early, with `complete: false`. */
  readonly signal?: AbortSignal;
  /** Hears each warning once. */
  readonly onWarning?: (block: string, message: string) => void;
}

async function runPoint(plan: Plan, point: Point, { backend, signal, onWarning }: RunOptions): Promise<PointResult> {
  const { errors = Infinity, frames = Infinity, seconds = Infinity } = plan.stop;
  const deadline = performance.now() + 1000 * seconds;
  const graph = new RunningGraph(plan, [point], { backend, onWarning });
  const stopSources = () => void graph.stopSources().catch(() => {});
  signal?.addEventListener('abort', stopSources);
  let stoppedBy: PointResult['stoppedBy'] = null;
  try {
    while (!stoppedBy && !signal?.aborted) {
      if (!(await graph.step())) stoppedBy = signal?.aborted ? null : 'end';
      else if (graph.frames >= frames) stoppedBy = 'frames';
      else if (performance.now() >= deadline) stoppedBy = 'seconds';
      else if (graph.frames % 32 > 0) continue;
      else if (fewestErrors(point, graph.outcome().tallies) >= errors) stoppedBy = 'errors';
      await nextTurn();
    }
    await graph.finish();
    const { tallies, warnings } = graph.outcome();
    return { params: point.params, frames: graph.frames, stoppedBy, sinks: sinkResults(point, tallies), warnings };
  } finally {
    signal?.removeEventListener('abort', stopSources);
    await graph.close();
  }
}

export async function runPlan(plan: Plan, options: RunOptions = {}): Promise<Results> {
  const start = performance.now();
  const points: PointResult[] = [];
  for (const point of plan.points) {
    const skipped = { params: point.params, frames: 0, stoppedBy: null, sinks: {}, warnings: [] };
    points.push(options.signal?.aborted ? skipped : await runPoint(plan, point, options));
  }
  return {
    format: 'rxsdr-results',
    version: 1,
    rxsdr: packageVersion(),
    complete: points.every((point) => point.stoppedBy !== null),
    seed: plan.flowgraph.seed,
    backend: kernelsFor(options.backend).backend,
    flowgraph: plan.flowgraph,
    points,
    seconds: (performance.now() - start) / 1000,
  };
}

/** Runs every point of a flowgraph to its stop rule. */
export async function runFlowgraph(flowgraph: Flowgraph, options: RunOptions = {}): Promise<Results> {
  const registry = await registryFor(flowgraph, options.blocks);
  return runPlan(await planWithFiles(flowgraph, { registry }), options);
}
