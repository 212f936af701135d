import { plot, type PlotOptions } from '@observablehq/plot';
import type { ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Metric, Moment, ProbeView, Update } from '../protocol.js';
import { sinrOptions, spectrumOptions, timeOptions, type Room } from './chart-options.js';
import { remPixels, useSize } from './format.js';

interface ChartProps {
  readonly title: string;
  readonly options: (room: Room) => PlotOptions;
  /** The chart is drawn again only when one of these changes. */
  readonly inputs: readonly unknown[];
  /** Stands in for a chart that has nothing to draw. */
  readonly empty?: string | false;
  readonly children?: ComponentChildren;
}

function Chart({ title, options, inputs, empty, children }: ChartProps) {
  const [ref, size] = useSize<HTMLDivElement>();
  useEffect(() => {
    const drawn = size.width > 0 && !empty ? [plot(options({ ...size, font: 0.8 * remPixels() }))] : [];
    // Plot's own style sheet would make the browser restyle the whole page.
    drawn[0]?.querySelector('style')?.remove();
    ref.current!.replaceChildren(...drawn);
  }, [size, empty, ...inputs]);
  return (
    <section class="panel" aria-label={title}>
      <div class="heading">
        <h2>{title}</h2>
        {children}
      </div>
      <div class="chart" ref={ref} role="img" aria-label={empty || title} data-empty={empty || undefined} />
    </section>
  );
}

const metrics: Record<Metric, string> = { ser: 'SER', ber: 'BER', evmDb: 'EVM' };

function absence({ equalizers }: Update): string {
  const hasFrames = equalizers.some(({ users }) => users > 0);
  return hasFrames ? 'The symbols are not known; add an evm sink' : 'No frame yet';
}

export function TimeChart({ history, update }: { history: readonly Moment[]; update: Update }) {
  const [wanted, setWanted] = useState<Metric>('ser');
  const has = (metric: Metric) => history.some(({ series }) => series.some(({ reading }) => reading[metric]));
  const metric = has(wanted) || !has('evmDb') ? wanted : 'evmDb';
  const names = update.equalizers.map(({ name }) => name);
  return (
    <Chart
      title="Over time"
      options={(room) => timeOptions({ history, marks: update.marks, names, metric }, room)}
      inputs={[update, metric]}
      empty={!has(metric) && absence(update)}
    >
      <p class="hint key">
        <span class="band">95%</span>
        {update.equalizers.some(({ theory }) => theory[metric] !== undefined) && <span class="dotted">theory</span>}
      </p>
      <div class="chips segmented" role="radiogroup" aria-label="Metric">
        {(Object.keys(metrics) as Metric[]).map((key) => (
          <label key={key}>
            <input
              type="radio"
              name="metric"
              checked={key === metric}
              disabled={!has(key) && has('evmDb')}
              onChange={() => setWanted(key)}
            />
            {metrics[key]}
          </label>
        ))}
      </div>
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

export const SpectrumChart = ({ probe }: { probe?: ProbeView }) => (
  <Chart
    title="Spectrum"
    options={(room) => spectrumOptions(probe!.spectrumDb, room)}
    inputs={[probe]}
    empty={!probe?.spectrumDb.length && 'Too few samples yet'}
  >
    <p class="hint">dB{probe && `, after ${probe.name}`}</p>
  </Chart>
);
