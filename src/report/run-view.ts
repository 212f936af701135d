// The results of a run, arranged by sink and by axis. Everything here holds for points that were not run, too.
import { allBlocks } from '../catalogue-node.js';
import { splitKey } from '../graph/flowgraph.js';
import { isMapping } from '../graph/structure.js';
import { edgesOf } from '../graph/topology.js';
import type { PointResult, Results } from '../sweep/results.js';

export interface SinkView {
  readonly name: string;
  readonly type: string;
  /** The blocks that feed it. */
  readonly series: readonly string[];
}

export interface RunView extends Results {
  /** The swept keys. */
  readonly keys: readonly string[];
  readonly sinks: readonly SinkView[];
}

export function viewOf(results: Results): RunView {
  const edges = edgesOf(results.flowgraph);
  const sinks = Object.entries(results.flowgraph.blocks)
    .filter(([name]) => !edges.some(({ from }) => from === name))
    .map(([name, { type }]) => ({ name, type, series: edges.filter(({ to }) => to === name).map(({ from }) => from) }));
  return { ...results, keys: Object.keys(results.points[0]?.params ?? {}), sinks };
}

/** What lies at the end of these keys, if anything. */
export const valueAt = (root: unknown, ...path: readonly string[]): unknown =>
  path.reduce((value, key) => (isMapping(value) && Object.hasOwn(value, key) ? value[key] : undefined), root);

/** One series' result, or a part of it. Without a frame there is none, whatever zeros the sink started from. */
export const resultOf = (point: PointResult, sink: SinkView, series: string, ...path: readonly string[]): unknown =>
  point.frames > 0 ? valueAt(point.sinks, sink.name, series, ...path) : undefined;

export const listOf = (value: unknown): readonly number[] => (Array.isArray(value) ? value : []);

/** A series keeps its colour and marker from chart to chart. */
export const styleFor = ({ sinks }: RunView, series: string): number =>
  [...new Set(sinks.toSorted((a, b) => b.series.length - a.series.length).flatMap((sink) => sink.series))].indexOf(
    series,
  );

export const valueText = (value: unknown): string =>
  typeof value === 'object' ? JSON.stringify(value).replaceAll(',', ', ') : String(value);

/** `snrDb = 10`, with the block's name only where the parameter's does not tell the keys apart. */
export function pointText(params: PointResult['params'], keys = Object.keys(params)): string {
  const shortened = (key: string) => {
    const [, param] = splitKey(key);
    const isShared = Object.keys(params).some((other) => other !== key && splitKey(other)[1] === param);
    return isShared || param === 'enabled' ? key : param;
  };
  return keys.map((key) => `${shortened(key)} = ${valueText(params[key])}`).join(', ');
}

export function axisLabel({ flowgraph }: RunView, key: string): string {
  const [name, param] = splitKey(key);
  const { type, reference } = flowgraph.blocks[name];
  if (type === 'awgn' && param === 'snrDb') return reference === 'antenna' ? 'SNR at one antenna (dB)' : 'SNR (dB)';
  const unit = allBlocks.find(type)?.params[param]?.unit;
  return unit ? `${key} (${unit})` : key;
}

/** At most `count` items, evenly spread, with the first and the last. */
export const spreadOver = <T>(items: readonly T[], count: number): readonly T[] =>
  items.length <= count
    ? items
    : Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);

export const inChunks = <T>(items: readonly T[], size: number): T[][] => {
  const even = Math.ceil(items.length / Math.ceil(items.length / size));
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * even, (i + 1) * even));
};
