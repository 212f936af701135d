import { useEffect, useRef, useState } from 'preact/hooks';
import { hasMainParam, type BlockView, type GraphView, type SinkFigures, type Update } from '../protocol.js';
import { colourOf, count, Prose, signed } from './format.js';
import { ParamControl, Switch } from './param-control.js';
import { useChanges } from './use-changes.js';

/** What the user most likely came to turn. */
const startsOpen = ({ swept, removable, declared, follows }: BlockView) =>
  swept.length > 0 || removable || (hasMainParam(declared) && Object.keys(follows).length === 0);

/** The values that differ from their defaults, for a closed block's one line. */
function digest({ params, declared, follows }: BlockView): string {
  return Object.entries(params)
    .filter(([name, value]) => name !== 'enabled' && String(value) !== String(declared[name].default))
    .map(([name, value]) => `${name} ${follows[name] ? `as ${follows[name]}` : String(value).split(/[\\/]/).at(-1)}`)
    .join(' · ');
}

const Figures = ({ series, figures }: SinkFigures) => (
  <dl class="figures">
    <dt class="series">from {series}</dt>
    {figures.map(([name, value]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>{signed(Number.isInteger(value) ? count(value) : value.toPrecision(4))}</dd>
      </div>
    ))}
  </dl>
);

interface CardProps {
  readonly block: BlockView;
  readonly update: Update;
  /** A new object each time that the user picks this block in the graph. */
  readonly selection?: object;
}

function BlockCard({ block, update, selection }: CardProps) {
  const { name, type, summary, declared, follows, fixed, removable } = block;
  const { values, error, change, remove } = useChanges(block);
  const [open, setOpen] = useState(startsOpen(block));
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (selection) setOpen(true);
  }, [selection]);
  useEffect(() => {
    if (selection && open) card.current!.scrollIntoView({ block: 'nearest' });
  }, [selection, open]);

  const series = update.equalizers.findIndex((equalizer) => equalizer.name === name);
  const warnings = update.activity.find((activity) => activity.name === name)?.warnings ?? [];
  const hasSwitch = declared.enabled?.kind === 'boolean' && !fixed;
  const params = Object.entries(declared).filter(([key]) => !(hasSwitch && key === 'enabled'));
  return (
    <section
      ref={card}
      class={`block${selection ? ' selected' : ''}${removable ? ' impairment' : ''}`}
      style={{ '--colour': series < 0 ? undefined : colourOf(series) }}
      aria-label={`Controls of ${name}`}
    >
      <div class="title">
        <button class="disclose" aria-expanded={open} onClick={() => setOpen(!open)}>
          <b>{name}</b>
          <small>{(!open && digest(block)) || (type !== name && type)}</small>
        </button>
        {hasSwitch && (
          <Switch label={`${name}.enabled`} value={values.enabled} onChange={(on) => change('enabled', on)} />
        )}
      </div>
      {open && (
        <div class="body">
          <p class="hint">
            <Prose text={summary} />
          </p>
          {params.map(([key, declaration]) => (
            <ParamControl
              key={key}
              name={key}
              label={`${name}.${key}`}
              declared={declaration}
              value={values[key]}
              follows={follows[key]}
              locked={fixed}
              onChange={(value) => change(key, value)}
            />
          ))}
          {update.sinks
            .filter(({ sink, figures }) => sink === name && figures.length > 0)
            .map((figures) => (
              <Figures key={figures.series} {...figures} />
            ))}
          {removable && (
            <button class="remove" aria-label={`Remove ${name}`} onClick={remove}>
              Remove
            </button>
          )}
        </div>
      )}
      {error && (
        <p class="message error" role="alert">
          <Prose text={error} />
        </p>
      )}
      {warnings.map(({ message, frames }) => (
        <p class="message warning" key={message}>
          <Prose text={message} />{' '}
          <small>
            ({count(frames)} {frames === 1 ? 'frame' : 'frames'})
          </small>
        </p>
      ))}
    </section>
  );
}

export function BlockList({
  graph,
  update,
  selection,
}: {
  graph: GraphView;
  update: Update;
  selection?: { name: string };
}) {
  return (
    <aside aria-label="Controls">
      <div class="heading">
        <h2>Controls</h2>
        <p class="hint">seed {graph.seed}</p>
      </div>
      {graph.blocks.map((block) => (
        <BlockCard
          key={block.name}
          block={block}
          update={update}
          selection={selection?.name === block.name ? selection : undefined}
        />
      ))}
    </aside>
  );
}
