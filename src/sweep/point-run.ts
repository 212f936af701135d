import type { StopRule } from '../graph/flowgraph.js';
import type { Point } from '../graph/plan.js';
import { fewestErrors, mergeOutcomes, sinkResults, type Outcome, type Warning } from '../graph/tallies.js';
import type { Advance, JobReport } from './job.js';
import type { PointResult } from './results.js';

/** What a checkpoint holds of a point. */
export interface PointState {
  /** Up to the last shard boundary, or to the end of the source. */
  whole?: Outcome;
  /** With a last shard that the stop rule cut short. A larger rule runs that shard again, as a fresh run would. */
  cut?: Outcome;
  /** The source has no more frames. */
  ended?: true;
  seconds: number;
}

export const outcomeOf = ({ cut, whole }: PointState): Outcome | undefined => cut ?? whole;

/** One point's counts, and the stop rule's verdict on them. */
export class PointRun {
  state: PointState;
  stoppedBy: PointResult['stoppedBy'] = null;
  /** An estimate of the share that is done. */
  fraction = 0;
  frames = 0;

  constructor(
    readonly point: Point,
    private readonly stop: StopRule,
    /** The frames of its longest source. */
    private readonly length: number,
    stateful: boolean,
    saved: PointState = { seconds: 0 },
  ) {
    const { cut, ...uncut } = saved;
    const cutStands = cut && (cut.frames === stop.frames || saved.seconds >= (stop.seconds ?? Infinity));
    this.state = cutStands ? saved : uncut;
    this.judge();
    if (this.stoppedBy || !stateful) return;
    // What its blocks carried from frame to frame is gone.
    this.state = { seconds: 0 };
    this.judge();
  }

  get secondsLeft(): number | undefined {
    return this.stop.seconds && this.stop.seconds - this.state.seconds;
  }

  /** Takes the next run of frames in order. `atBoundary` says that it reached the end of a shard. */
  add(outcome: Outcome, endedBy: JobReport['endedBy'], atBoundary: boolean, seconds: number): void {
    const { whole } = this.state;
    const isWhole = atBoundary || endedBy === 'end';
    const joined = whole ? mergeOutcomes(this.point, isWhole ? whole : structuredClone(whole), outcome) : outcome;
    this.state[isWhole ? 'whole' : 'cut'] = joined;
    if (endedBy === 'end') this.state.ended = true;
    this.state.seconds = Math.max(this.state.seconds + seconds, endedBy === 'seconds' ? this.stop.seconds! : 0);
    if (endedBy !== 'abort') this.judge();
  }

  advance({ frames, errors, seconds }: Advance): void {
    const { stop } = this;
    this.frames = frames;
    const shares = [
      frames / Math.min(stop.frames ?? Infinity, this.length),
      errors / (stop.errors ?? Infinity),
      seconds / (stop.seconds ?? Infinity),
    ];
    this.fraction = this.stoppedBy ? 1 : Math.min(1, Math.max(...shares) || 0);
  }

  /** `general` warnings hold for every frame. */
  result(general: readonly Omit<Warning, 'frames'>[] = []): PointResult {
    const { frames = 0, tallies = {}, warnings: raised = [] } = outcomeOf(this.state) ?? {};
    const warnings = [...raised, ...general.map((warning) => ({ ...warning, frames }))];
    const { params } = this.point;
    return { params, frames, stoppedBy: this.stoppedBy, sinks: sinkResults(this.point, tallies), warnings };
  }

  private judge(): void {
    const { stop, state } = this;
    const { frames = 0, tallies = {} } = outcomeOf(state) ?? {};
    const errors = stop.errors ? fewestErrors(this.point, tallies) : 0;
    if (errors >= (stop.errors ?? Infinity)) this.stoppedBy = 'errors';
    else if (frames >= (stop.frames ?? Infinity)) this.stoppedBy = 'frames';
    else if (state.ended) this.stoppedBy = 'end';
    else if (state.seconds >= (stop.seconds ?? Infinity)) this.stoppedBy = 'seconds';
    this.advance({ frames, errors, seconds: state.seconds });
  }
}
