import type { Figure, GraphView, SweepView } from '../protocol.js';
import { AxisForm } from './axis-form.js';
import { engine } from './engines/chosen.js';
import { count, Prose, save, type Try } from './format.js';
import { Icon } from './icon.js';

function summaryOf({ status, finishedPoints, points, frames, seconds, outdated }: SweepView): string {
  const done = `${count(finishedPoints)} of ${count(points)} points, ${count(frames)} frames in ${seconds.toFixed(1)} s`;
  const state = { running: 'Running', done: 'Done', stopped: 'Stopped', failed: 'Failed' }[status];
  return `${state}: ${done}${outdated ? '. The flowgraph has changed since' : ''}`;
}

const Picture = ({ name, svg }: Figure) => (
  <figure>
    <img src={`data:image/svg+xml,${encodeURIComponent(svg)}`} alt={name} />
    <button aria-label={`Download ${name}`} onClick={() => save(name, svg, 'image/svg+xml')}>
      <Icon name="download" /> SVG
    </button>
  </figure>
);

interface Props {
  readonly graph: GraphView;
  readonly sweep?: SweepView;
  readonly figures: readonly Figure[];
  readonly attempt: Try;
}

export function SweepPanel({ graph, sweep, figures, attempt }: Props) {
  const isRunning = sweep?.status === 'running';
  const rules = Object.entries(graph.stop).map(([rule, value]) => `${rule} ${JSON.stringify(value)}`);
  return (
    <section class="panel sweep" aria-label="Sweep">
      <div class="heading">
        <button class="primary" onClick={() => attempt(() => engine.send(isRunning ? 'stopSweep' : 'startSweep'))}>
          {isRunning ? 'Stop' : 'Run sweep'}
        </button>
        <AxisForm key={JSON.stringify(graph.sweep)} graph={graph} attempt={attempt} />
        <p class="hint">{rules.length > 0 && `A point stops at ${rules.join(' or ')}`}</p>
        <button
          disabled={!sweep}
          onClick={() => attempt(async () => save('results.json', await engine.send('results')))}
        >
          <Icon name="download" /> results.json
        </button>
      </div>
      {sweep && (
        <p class="progress hint" data-sweep={sweep.status}>
          <progress value={sweep.fraction} aria-label="Progress" /> {summaryOf(sweep)}
        </p>
      )}
      {sweep?.error && (
        <p class="message error" role="alert">
          <Prose text={sweep.error} />
        </p>
      )}
      <div class="pictures">
        {figures.map((figure) => (
          <Picture key={figure.name} {...figure} />
        ))}
        {!sweep && (
          <p class="hint">A sweep runs each point to its stop rule, and gives the counts that rxsdr run gives.</p>
        )}
      </div>
      {sweep?.warnings.map((warning) => (
        <p class="message warning" key={warning}>
          <Prose text={warning} />
        </p>
      ))}
    </section>
  );
}
