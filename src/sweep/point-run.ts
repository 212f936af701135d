import type { StopRule } from '../graph/flowgraph.js';
import type { Point } from '../graph/plan.js';
import { mergeOutcomes, sinkResults, type Outcome, type Warning } from '../graph/tallies.js';
import { finishedAfter, progressTo, type Goal } from './goal.js';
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
  /** The series that no longer held the point when these counts were made. */
  finished?: readonly string[];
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
  goal: Goal = {};

  constructor(
    readonly point: Point,
    private readonly stop: StopRule,
    /** The frames of its longest source. */
    private readonly length: number,
    private readonly stateful: boolean,
    saved: PointState = { seconds: 0 },
  ) {
    const { cut, ...uncut } = saved;
    const cutStands = cut && (cut.frames === stop.frames || saved.seconds >= (stop.seconds ?? Infinity));
    this.state = cutStands ? saved : uncut;
  }

  /** Judges the saved counts, once it is known which series have `finished` before this point. */
  open(finished: readonly string[] = []): void {
    const { errors, width } = this.stop;
    this.goal = { errors, width, finished };
    // Counts that waited for a series which has finished since may have gone beyond a fresh run's.
    if (finished.some((series) => !this.state.finished?.includes(series))) this.state = { seconds: 0 };
    this.judge();
    if (!this.stoppedBy && this.stateful) {
      // What its blocks carried from frame to frame is gone.
      this.state = { seconds: 0 };
      this.judge();
    }
    this.state.finished = finished.length > 0 ? finished : undefined;
  }

  skip(): void {
    this.state = { seconds: 0 };
    this.stoppedBy = 'skipped';
    this.fraction = 1;
  }

  /** What the next point of its curve starts from. */
  get legacy(): { finished: readonly string[]; all: boolean } {
    if (this.stoppedBy === 'skipped') return { finished: [], all: true };
    return finishedAfter(this.goal, this.stop.below!, this.point, outcomeOf(this.state)?.tallies ?? {});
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

  advance({ frames, reached, seconds }: Advance): void {
    const { stop } = this;
    this.frames = frames;
    const shares = [
      frames / Math.min(stop.frames ?? Infinity, this.length),
      reached,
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
    const { errors, width } = progressTo(this.goal, this.point, tallies);
    if (errors >= 1) this.stoppedBy = 'errors';
    else if (width >= 1) this.stoppedBy = 'width';
    else if (frames >= (stop.frames ?? Infinity)) this.stoppedBy = 'frames';
    else if (state.ended) this.stoppedBy = 'end';
    else if (state.seconds >= (stop.seconds ?? Infinity)) this.stoppedBy = 'seconds';
    this.advance({ frames, reached: Math.max(errors, width), seconds: state.seconds });
  }
}
