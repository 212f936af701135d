import { useEffect } from 'preact/hooks';
import type { EqualizerView, ProbeView, Update } from '../protocol.js';
import { colourOf, decibels, Rate } from './format.js';
import { ScatterPlot } from './scatter.js';

const ProbeCard = ({ probe: { name, field, shape, powerDb, scatter } }: { probe: ProbeView }) => (
  <figure class="card probe" aria-label={`Probe of ${name}`}>
    <figcaption title={name}>probe: {name}</figcaption>
    <ScatterPlot scatter={scatter} label={`The ${field} of ${name}`} />
    <div class="readout">
      <p class="headline">
        <small>Power</small>
        {powerDb === null ? '–' : decibels(powerDb)}
      </p>
      <p class="details" title="Carriers × streams × samples">
        <span>{field}</span>
        <b>{shape.join('×')}</b>
      </p>
    </div>
  </figure>
);

function EqualizerCard({ equalizer: { name, scatter, reading }, index }: { equalizer: EqualizerView; index: number }) {
  const { ser, ber, evmDb } = reading;
  return (
    <figure class="card" style={{ '--colour': colourOf(index) }} aria-label={`Equalizer ${name}`}>
      <figcaption title={name}>{name}</figcaption>
      <ScatterPlot scatter={scatter} label={`The constellation of ${name}`} />
      <div class="readout">
        {ser && (
          <p class="headline" data-ser={ser.value} title={`95% interval: ${ser.interval?.join(' to ')}`}>
            <small>SER</small>
            <Rate value={ser.value} />
          </p>
        )}
        {!ser && evmDb && (
          <p class="headline">
            <small>EVM</small>
            {decibels(evmDb.value)}
          </p>
        )}
        {ber && evmDb && (
          <p class="details">
            <span>
              BER{' '}
              <b>
                <Rate value={ber.value} />
              </b>
            </span>
            <span>
              EVM <b>{decibels(evmDb.value)}</b>
            </span>
          </p>
        )}
      </div>
    </figure>
  );
}

interface Props {
  readonly update: Update;
  readonly user?: number;
  readonly onUser: (user?: number) => void;
}

export function Constellations({ update: { equalizers, probe }, user, onUser }: Props) {
  const users = Math.max(0, ...equalizers.map((equalizer) => equalizer.users));
  useEffect(() => {
    if (user !== undefined && users > 0 && user >= users) onUser(undefined);
  }, [user, users]);
  return (
    <section class="panel constellations" aria-label="Constellations">
      <div class="heading">
        <h2>Constellations</h2>
        {(users > 1 || user !== undefined) && (
          <select
            aria-label="Users shown"
            value={user ?? ''}
            onChange={({ currentTarget: { value } }) => onUser(value === '' ? undefined : Number(value))}
          >
            <option value="">All {users || ''} users</option>
            {Array.from({ length: Math.max(users, (user ?? 0) + 1) }, (_, n) => (
              <option key={n} value={n}>
                User {n}
              </option>
            ))}
          </select>
        )}
      </div>
      <div class="cards">
        {probe && <ProbeCard probe={probe} />}
        {equalizers.map((equalizer, index) => (
          <EqualizerCard key={equalizer.name} equalizer={equalizer} index={index} />
        ))}
      </div>
    </section>
  );
}
