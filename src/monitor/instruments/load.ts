import type { Stage } from '../../runtime/stage.js';
import type { Runner } from '../live/runner.js';
import type { Activity } from '../protocol.js';
import { short } from './counter.js';

const windowMs = 500;

/** Each block's frame rate and share of the time, over the last half second in which frames came. */
export class Load {
  private readonly before = new WeakMap<Stage, { frames: number; seconds: number }>();
  private latest = new Map<string, { rate: number; seconds: number }>();
  private since = performance.now();

  constructor(private readonly runner: Runner) {}

  /** Starts the window afresh, since new stages have not run for all of it. */
  restart(): void {
    this.since = performance.now();
    for (const { stage } of this.runner.graph.placed[0]) {
      this.before.set(stage, { frames: stage.frames, seconds: stage.seconds });
    }
  }

  read(): void {
    const elapsed = performance.now() - this.since;
    const running = this.runner.status === 'running';
    if (running && elapsed < windowMs) return;
    const loads: typeof this.latest = new Map();
    for (const { stage } of this.runner.graph.placed[0]) {
      const { frames = 0, seconds = 0 } = this.before.get(stage) ?? {};
      const other = loads.get(stage.block.name) ?? { rate: 0, seconds: 0 };
      loads.set(stage.block.name, {
        rate: running ? Math.max(other.rate, (1000 * (stage.frames - frames)) / elapsed) : 0,
        seconds: other.seconds + stage.seconds - seconds,
      });
    }
    if ([...loads.values()].some(({ seconds }) => seconds > 0)) this.latest = loads;
    // Slow frames keep their window open until one comes; a graph that has stopped, or waits, soon reads zero.
    else if (running && elapsed < 4 * windowMs) return;
    else for (const load of this.latest.values()) load.rate = 0;
    this.restart();
  }

  activity(): Activity[] {
    const { plan, graph } = this.runner;
    const allSeconds = [...this.latest.values()].reduce((sum, { seconds }) => sum + seconds, 0);
    return plan.nodes.map(({ name }) => {
      const stages = graph.placed[0].map(({ stage }) => stage).filter((stage) => stage.block.name === name);
      const { rate = 0, seconds = 0 } = this.latest.get(name) ?? {};
      const warnings = new Map(stages.flatMap((stage) => [...stage.warnings]).slice(0, 10));
      return {
        name,
        frames: Math.max(...stages.map((stage) => stage.frames)),
        framesPerSecond: short(rate),
        timeShare: short(allSeconds && seconds / allSeconds),
        warnings: Array.from(warnings, ([message, frames]) => ({ message, frames })),
      };
    });
  }
}
