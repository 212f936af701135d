import { plot, type PlotOptions } from '@observablehq/plot';
import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { meterMetrics, type MetricView, type Moment, type Update } from '../protocol.js';
import { sinrOptions, timeOptions, type Room } from './chart-options.js';
import { colourOf, remPixels, useSize } from './format.js';
import { Segmented } from './segmented.js';

interface ChartProps {
  readonly title: string;
  /** Stands in the heading in place of the title. */
  readonly menu?: ComponentChildren;
  readonly wide?: boolean;
  readonly options: (room: Room) => PlotOptions;
  /** The chart is drawn again only when one of these changes. */
  readonly inputs: readonly unknown[];
  /** Stands in for a chart that has nothing to draw. */
  readonly empty?: string | false;
  readonly children?: ComponentChildren;
}

export function Chart({ title, menu, wide, options, inputs, empty, children }: ChartProps) {
  const [ref, size] = useSize<HTMLDivElement>();
  useEffect(() => {
    const drawn = size.width > 0 && !empty ? [plot(options({ ...size, font: 0.8 * remPixels() }))] : [];
    // Plot's own style sheet would make the browser restyle the whole page.
    drawn[0]?.querySelector('style')?.remove();
    ref.current!.replaceChildren(...drawn);
  }, [size, empty, ...inputs]);
  return (
    <section class={wide ? 'panel wide' : 'panel'} aria-label={title}>
      <div class="heading">
        {menu ?? <h2>{title}</h2>}
        {children}
      </div>
      <div class="chart" ref={ref} role="img" aria-label={empty || title} data-empty={empty || undefined} />
    </section>
  );
}

function absence({ equalizers }: Update): string {
  const hasFrames = equalizers.some(({ users }) => users > 0);
  return hasFrames ? 'The symbols are not known; add an evm sink' : 'No frame yet';
}

export function TimeChart({ history, update }: { history: readonly Moment[]; update: Update }) {
  const [wanted, setWanted] = useState<string>();
  const has = ({ key }: MetricView) => history.some(({ series }) => series.some(({ reading }) => reading[key]));
  // A rate that the flowgraph asks for, such as that of block errors, comes first.
  const metrics = [...update.metrics.filter(has), ...meterMetrics];
  const metric = metrics.find((one) => one.key === wanted && has(one)) ?? metrics.find(has) ?? metrics[0];
  const equalizers = update.equalizers.map(({ name }) => name);
  const others = history.at(-1)?.series.filter(({ name }) => !equalizers.includes(name)) ?? [];
  const names = [...equalizers, ...others.map(({ name }) => name)];
  return (
    <Chart
      title="Over time"
      wide
      options={(room) => timeOptions({ history, marks: update.marks, names, metric }, room)}
      inputs={[update, metric.key]}
      empty={!has(metric) && absence(update)}
    >
      <p class="hint key">
        <span class="band">95%</span>
        {update.equalizers.some(({ theory }) => theory[metric.key] !== undefined) && <span class="dotted">theory</span>}
        {others.map(({ name }) => (
          <b key={name} style={{ color: colourOf(names.indexOf(name)) }}>
            {' '}
            {name}
          </b>
        ))}
      </p>
      <Segmented
        label="Metric"
        choices={metrics.map((one) => [one.key, one.label, !has(one) && has(metric)])}
        value={metric.key}
        onChange={setWanted}
      />
    </Chart>
  );
}

export const SinrChart = ({ update, user }: { update: Update; user?: number }) => (
  <Chart
    title="SINR"
    options={(room) => sinrOptions(update.equalizers, user, room)}
    inputs={[update, user]}
    empty={update.equalizers.every(({ sinrDb }) => sinrDb.length === 0) && absence(update)}
  >
    <p class="hint">dB, for each user</p>
  </Chart>
);
