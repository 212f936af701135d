// The rates that the flowgraph's own sinks declare, such as block and packet error rates, since their counters restarted.
import { showsOf } from '../../contract/definition.js';
import { metricsIn } from '../../contract/presentation.js';
import type { Plan } from '../../graph/plan.js';
import { isMapping } from '../../graph/structure.js';
import { roles } from '../../roles.js';
import type { SinkStage } from '../../runtime/sink-stage.js';
import type { Runner } from '../live/runner.js';
import { meterMetrics, type Estimate, type MetricView, type Reading } from '../protocol.js';
import { short } from './counter.js';

/** The meters count what `errorMeter` counts. */
function ratesOf({ block: { name: sink, definition } }: SinkStage) {
  const rates = definition.type === roles.errorMeter ? [] : metricsIn(showsOf(definition)).filter(({ rate }) => rate);
  const isTaken = (label: string) => meterMetrics.some((metric) => metric.label === label);
  return rates.map(({ name, short: label }) => ({
    name,
    view: { key: `${definition.type}.${name}`, label: isTaken(label) ? `${label} at ${sink}` : label, log: true },
  }));
}

function estimateOf(result: unknown, name: string): Estimate | undefined {
  const [value, interval] = isMapping(result) ? [result[name], result[`${name}Interval`]] : [];
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  return {
    value: short(value),
    interval: Array.isArray(interval) ? [short(interval[0]), short(interval[1])] : undefined,
  };
}

/** The nearest of `equalizers` at or before a block. */
function equalizerBefore({ nodes }: Plan, name: string | undefined, equalizers: readonly string[]): string | undefined {
  while (name !== undefined && !equalizers.includes(name)) name = nodes.find((node) => node.name === name)?.inputs[0];
  return name;
}

export function sinkMetrics(runner: Runner): MetricView[] {
  const views = runner.sinks().flatMap(({ stage }) => ratesOf(stage).map(({ view }) => view));
  return [...new Map(views.map((view) => [view.key, view])).values()];
}

/** By the equalizer that a series comes from, so that it has that one's colour; by its own name if it shares or lacks one. */
export function sinkReadings(runner: Runner, equalizers: readonly string[]): Map<string, Reading> {
  const rated = runner.sinks().filter(({ stage }) => stage.frames > 0 && ratesOf(stage).length > 0);
  const owners = new Map(rated.map(({ series }) => [series, equalizerBefore(runner.plan, series, equalizers)]));
  const readings = new Map<string, Reading>();
  for (const { stage, series } of rated) {
    const owner = owners.get(series);
    const name =
      owner !== undefined && [...owners.values()].filter((other) => other === owner).length === 1 ? owner : series;
    try {
      const result = stage.result();
      const estimates = ratesOf(stage).map((rate) => [rate.view.key, estimateOf(result, rate.name)]);
      readings.set(name, { ...readings.get(name), ...Object.fromEntries(estimates) });
    } catch {
      // The sink's card says why it has no result.
    }
  }
  return readings;
}
