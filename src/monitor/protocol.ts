// What the server tells its page. Blocks travel in lists, since a name such as `constructor` is no safe key.
import type { Field } from '../frames/frame.js';
import type { Param, Params, ParamValues } from '../contract/params.js';
import type { Shows } from '../contract/presentation.js';

export type Status = 'running' | 'paused' | 'ended' | 'failed';
export const actions = ['pause', 'resume', 'step', 'reset'] as const;
export type Action = (typeof actions)[number];

/** Text could be a path, an address or code to a plugin, so no request sets any. */
export const isSteerable = ({ kind, address }: Param<unknown>): boolean =>
  kind !== 'path' && kind !== 'text' && !address;

export interface BlockType {
  readonly type: string;
  readonly summary: string;
  readonly category: string;
  readonly declared: Params;
  readonly shows?: Shows;
}

export const hasMainParam = (declared: Params): boolean => Object.values(declared).some(({ main }) => main);

export interface BlockView extends BlockType {
  readonly name: string;
  readonly kind: string;
  readonly inputs: readonly string[];
  readonly params: ParamValues;
  /** For each parameter that follows another, that one's `block.param`. */
  readonly follows: Readonly<Record<string, string>>;
  /** The parameters that the file sweeps. */
  readonly swept: readonly string[];
  /** The fields of its output. */
  readonly fields: readonly Field[];
  /** It holds a file or a connection open, so it cannot change. */
  readonly fixed: boolean;
  readonly removable: boolean;
}

export interface Injectable extends BlockType {
  readonly needs: readonly Field[];
  readonly before: readonly Field[];
}

export interface GraphView {
  readonly name: string;
  readonly seed: number;
  readonly blocks: readonly BlockView[];
  readonly injectable: readonly Injectable[];
}

export interface Activity {
  readonly name: string;
  readonly frames: number;
  readonly framesPerSecond: number;
  /** Its part of the time that all blocks take, from 0 to 1. */
  readonly timeShare: number;
  readonly warnings: readonly { readonly message: string; readonly frames: number }[];
}

export interface Estimate {
  readonly value: number;
  /** 95%. */
  readonly interval?: readonly [number, number];
}

export type Metric = 'ser' | 'ber' | 'evmDb';
export type Reading = Partial<Record<Metric, Estimate>>;
export type Prediction = Partial<Record<Metric, number>>;

export interface Scatter {
  /** Base64 of 16-bit pairs (I, Q), little-endian, in which ±`scatterScale` stands for ±`limit`. */
  readonly points: string;
  readonly limit: number;
  /** Where the points should be, in the samples' own units. */
  readonly ideal: readonly (readonly [number, number])[];
}
export const scatterScale = 32767;

export interface EqualizerView {
  readonly name: string;
  readonly users: number;
  readonly scatter: Scatter;
  /** Since its counters restarted. */
  readonly reading: Reading;
  readonly theory: Prediction;
  readonly sinrDb: readonly number[];
}

export interface ProbeView {
  readonly name: string;
  readonly field: 'signal' | 'estimate';
  readonly shape: readonly number[];
  readonly powerDb: number | null;
  readonly scatter: Scatter;
  /** At even steps from −0.5 cycles a sample. */
  readonly spectrumDb: readonly number[];
}

/** Time is in seconds of running since the last reset; it stands still in a pause. */
export interface Moment {
  readonly time: number;
  readonly series: readonly { readonly name: string; readonly reading: Reading; readonly theory: Prediction }[];
}
export const historySeconds = 40;

export interface Mark {
  readonly time: number;
  readonly label: string;
}

export interface Failure {
  readonly block?: string;
  readonly message: string;
}

export interface SinkFigures {
  readonly sink: string;
  readonly series: string;
  /** The single numbers of its result. */
  readonly figures: readonly (readonly [string, number])[];
}

/** One server-sent event. */
export interface Update {
  /** Only in the first event, and after a change. */
  readonly graph?: GraphView;
  readonly status: Status;
  readonly error?: Failure;
  readonly frames: number;
  readonly framesPerSecond: number;
  readonly activity: readonly Activity[];
  readonly sinks: readonly SinkFigures[];
  readonly equalizers: readonly EqualizerView[];
  readonly probe?: ProbeView;
  /** The moments since the last event; with `restart`, all that there are. */
  readonly history: readonly Moment[];
  readonly restart: boolean;
  readonly marks: readonly Mark[];
}
