import type { Passage } from './crossing.js';

export interface PlotOptions {
  /** The file to write: .svg, .pdf, .png or .tex. */
  readonly out?: string;
  /** `NAME` or `SINK.NAME`; by default the first run's leading rate. */
  readonly metric?: string;
  /** A swept parameter. `snrDb` and `ebN0Db` are worked out from each other. */
  readonly x?: string;
  /** The series to draw, in this order; all unless stated. */
  readonly series?: readonly string[];
  /** The legend: `SERIES=TEXT`, or texts in the order of the series or of the sources. */
  readonly labels?: readonly string[];
  /** A table's x column and y columns, where their names do not tell. */
  readonly columns?: readonly string[];
  /** The level whose crossings are wanted. */
  readonly at?: number;
  /** The series over which gains are counted; the first that crosses unless stated. */
  readonly reference?: string;
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly xMin?: number;
  readonly xMax?: number;
  readonly yMin?: number;
  readonly yMax?: number;
  /** Whether y is logarithmic; by default as its metric declares. */
  readonly log?: boolean;
  /** In inches: 3.5 by three quarters of that, and the legend below. */
  readonly width?: number;
  readonly height?: number;
  readonly grey?: boolean;
  /** False leaves the theory out. */
  readonly theory?: boolean;
}

export interface Crossing extends Passage {
  readonly series: string;
  /** How much less the series needs than the reference, where x is in dB. */
  readonly gainDb?: number;
}

export interface Plotted {
  readonly metric: string;
  /** The label of the x axis. */
  readonly axis: string;
  readonly series: readonly string[];
  readonly reference?: string;
  /** One for each series, if `at` was given. */
  readonly crossings: readonly Crossing[];
  readonly warnings: readonly string[];
}
