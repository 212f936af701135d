import type { ParamValue } from '../contract/params.js';
import type { FullFlowgraph } from '../graph/structure.js';
import type { Warning } from '../graph/tallies.js';
import type { Backend } from '../math/kernels-for.js';

export interface PointResult {
  /** The swept values, by `block.param`. */
  readonly params: Readonly<Record<string, ParamValue>>;
  readonly frames: number;
  /** The rule that ended the point, `end` if the source did, `skipped` if its curve had ended, or null if it is unfinished. */
  readonly stoppedBy: 'errors' | 'width' | 'frames' | 'seconds' | 'end' | 'skipped' | null;
  /** Each sink's result for each block that feeds it. Empty for a point that was not run. */
  readonly sinks: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  readonly warnings: readonly Warning[];
}

/** `undecided`: too few errors were made to tell. */
export type Verdict = 'met' | 'unmet' | 'undecided' | 'skipped';

export interface PointVerdict {
  readonly params: PointResult['params'];
  readonly verdict: Verdict;
  readonly reason?: string;
  /** About how many frames would decide it. */
  readonly framesNeeded?: number;
}

export interface LineVerdict {
  readonly line: string;
  /** The worst of its points'. */
  readonly verdict: Verdict;
  readonly points: readonly PointVerdict[];
}

export interface Results {
  readonly format: 'rxsdr-results';
  readonly version: 1;
  /** The version of rxsdr that ran. */
  readonly rxsdr: string;
  readonly complete: boolean;
  readonly seed: number;
  readonly backend: Backend;
  /** As it ran: with injections and overrides, and with each block's type in its proper spelling. */
  readonly flowgraph: FullFlowgraph;
  /** The same, bit for bit, on every run with one seed, back end and Node.js. Timings stay outside. */
  readonly points: readonly PointResult[];
  /** One for each `expect` line of a complete run. */
  readonly expectations?: readonly LineVerdict[];
  readonly seconds: number;
}
