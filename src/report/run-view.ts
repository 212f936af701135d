// The results of a run, arranged by sink and by axis. Everything here holds for points that were not run, too.
import { showsOf } from '../contract/definition.js';
import { metricsIn, type NamedMetric, type Shows } from '../contract/presentation.js';
import { splitKey } from '../graph/flowgraph.js';
import type { Registry } from '../graph/registry.js';
import { isMapping } from '../graph/structure.js';
import { edgesOf } from '../graph/topology.js';
import type { PointResult, Results } from '../sweep/results.js';

export interface SinkView {
  readonly name: string;
  readonly type: string;
  /** Missing if the sink declares nothing, or its plugin is absent. */
  readonly shows?: Shows;
  /** The blocks that feed it. */
  readonly series: readonly string[];
}

export interface RunView extends Results {
  /** The swept keys. */
  readonly keys: readonly string[];
  readonly sinks: readonly SinkView[];
  /** It may lack some of the flowgraph's blocks. */
  readonly registry: Registry;
}

export function viewOf(results: Results, registry: Registry): RunView {
  const edges = edgesOf(results.flowgraph);
  const sinks = Object.entries(results.flowgraph.blocks)
    .filter(([name]) => !edges.some(({ from }) => from === name))
    .map(([name, { type }]) => ({
      name,
      type,
      shows: showsOf(registry.find(type)),
      series: edges.filter(({ to }) => to === name).map(({ from }) => from),
    }));
  return { ...results, keys: Object.keys(results.points[0]?.params ?? {}), sinks, registry };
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

/** What a swept parameter's declaration calls it, if anything. */
export function declaredLabel({ flowgraph, registry }: RunView, key: string): string | undefined {
  const [name, param] = splitKey(key);
  const entry = flowgraph.blocks[name];
  const params = registry.find(entry.type)?.params;
  const label = params?.[param]?.label;
  if (typeof label !== 'object') return label;
  return label.cases[String(entry[label.by])] ?? label.cases[String(params?.[label.by]?.default)];
}

export function axisLabel(run: RunView, key: string): string {
  const [name, param] = splitKey(key);
  const label = declaredLabel(run, key) ?? key;
  const unit = run.registry.find(run.flowgraph.blocks[name].type)?.params[param]?.unit;
  return unit ? `${label} (${unit})` : label;
}

/** A metric as its sink declares it. One that it does not declare is taken for another sink's of the same name. */
export function metricNamed({ registry }: RunView, sink: SinkView, name: string): NamedMetric {
  const declared = [sink.shows, ...registry.definitions.map(showsOf)].flatMap(metricsIn);
  return declared.find((metric) => metric.name === name) ?? { name, label: name, short: name };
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
