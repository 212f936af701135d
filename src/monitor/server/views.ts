// A session as the API and the page see it.
import { showsOf, type Definition } from '../../contract/definition.js';
import { isLocked } from '../../contract/rules.js';
import { messageOf } from '../../base/errors.js';
import { isLink } from '../../graph/links.js';
import { outputsAt } from '../../graph/plan.js';
import { isMapping } from '../../graph/structure.js';
import { kernelsFor } from '../../math/kernels-for.js';
import { canInject } from '../live/edits.js';
import type { Session } from '../live/session.js';
import { blocksOf } from '../live/succession.js';
import {
  hasMainParam,
  type Activity,
  type BlockType,
  type GraphView,
  type Injectable,
  type SinkFigures,
} from '../protocol.js';

function typeOf(definition: Definition): BlockType {
  const { type, summary, category, params } = definition;
  return { type, summary, category, declared: params, shows: showsOf(definition) };
}

/** Impairments, blocks with a `main` parameter, and plugins' operators where they only change the signal. */
function injectable(definition: Definition): Injectable[] {
  if (definition.kind !== 'operator' || !canInject(definition)) return [];
  const { category, plugin, params, needs, gives, before = [] } = definition;
  const onlyAlters = gives.every((field) => needs.includes(field));
  const isOffered =
    category === 'impairment' || hasMainParam(params) || ((plugin || category === 'operator') && onlyAlters);
  return isOffered ? [{ ...typeOf(definition), needs, before }] : [];
}

export function graphView({ runner: { plan }, options, injected }: Session): GraphView {
  const outputs = outputsAt(plan, plan.points[0]);
  const blocks = blocksOf(plan).map((block, n) => {
    const { name, definition, params } = block;
    const links = Object.entries(plan.flowgraph.blocks[name]).flatMap(([param, value]) =>
      isLink(value) ? [[param, String(value.follows)]] : [],
    );
    return {
      ...typeOf(definition),
      name,
      kind: definition.kind,
      inputs: plan.nodes[n].inputs,
      params,
      follows: Object.fromEntries(links),
      swept: Object.keys(params).filter((param) => options.swept.includes(`${name}.${param}`)),
      fields: [...outputs.get(name)!.fields],
      fixed: isLocked(block),
      removable: definition.kind === 'operator' && (definition.category === 'impairment' || injected.has(name)),
    };
  });
  const { name = 'Flowgraph', seed } = plan.flowgraph;
  return { name, seed, blocks, injectable: options.registry.definitions.flatMap(injectable) };
}

/** A sink may be unable to give a result before its first frame, which is no reason to fail a request. */
function sinkResults({ runner }: Session): { sink: string; series: string; result: unknown }[] {
  return runner.sinks().map(({ stage, series }) => {
    const sink = stage.block.name;
    try {
      return { sink, series, result: stage.result() };
    } catch (error) {
      return { sink, series, result: { error: messageOf(error) } };
    }
  });
}

export const sinkFigures = (session: Session): SinkFigures[] =>
  sinkResults(session).map(({ sink, series, result }) => ({
    sink,
    series,
    figures: Object.entries(isMapping(result) ? result : { value: result }).filter((entry): entry is [string, number] =>
      Number.isFinite(entry[1]),
    ),
  }));

/** The graph's pace is its sources', which come first. */
export const paceOf = (activity: readonly Activity[]): number => activity[0].framesPerSecond;

export interface MonitorState {
  readonly format: 'rxsdr-monitor';
  readonly version: 1;
  readonly name?: string;
  readonly seed: number;
  readonly backend: string;
  readonly status: 'running' | 'paused' | 'ended' | 'failed';
  /** Why it has failed. */
  readonly error: { readonly block?: string; readonly message: string } | null;
  readonly frames: number;
  readonly framesPerSecond: number;
  readonly blocks: Record<string, Omit<Activity, 'name'> & { type: string; params: Record<string, unknown> }>;
  readonly connect: readonly string[];
  /** By sink and series, as in a run's results, since the series' counters last restarted. */
  readonly sinks: Record<string, Record<string, unknown>>;
}

export function stateOf(session: Session): MonitorState {
  const { plan, status, error = null, frames } = session.runner;
  const { name, seed, connect } = plan.flowgraph;
  const activity = session.instruments.load.activity();
  const blocks = activity.map(({ name: block, ...load }, n) => {
    const { definition, params } = blocksOf(plan)[n];
    return [block, { type: definition.type, params, ...load }];
  });
  const sinks = new Map<string, Record<string, unknown>>();
  for (const { sink, series, result } of sinkResults(session))
    sinks.set(sink, { ...sinks.get(sink), [series]: result });
  return {
    format: 'rxsdr-monitor',
    version: 1,
    name,
    seed,
    backend: kernelsFor(session.options.backend).backend,
    status,
    error,
    frames,
    framesPerSecond: paceOf(activity),
    blocks: Object.fromEntries(blocks),
    connect,
    sinks: Object.fromEntries(sinks),
  };
}
