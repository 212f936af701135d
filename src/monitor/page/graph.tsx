import { useMemo } from 'preact/hooks';
import type { Activity, BlockView, GraphView, Update } from '../protocol.js';
import { colourOf, perSecond, remPixels, useSize, type Size } from './format.js';
import { layOut, type Edge, type Point } from './graph-layout.js';
import { candidatesFor } from './inject-dialog.js';

/** Smaller than this, the names cannot be read, so the drawing scrolls instead. */
const smallestScale = 0.68;
/** A long chain is folded into rows before it is shrunk to less than this. */
const foldBelow = 0.8;
const tallestRem = 14.5;

const placed = ({ x, y }: Point) => ({ left: `${x}px`, top: `${y}px` });

interface NodeProps {
  readonly block: BlockView;
  readonly activity?: Activity;
  readonly centre: Point;
  readonly box: Size;
  readonly colour?: string;
  readonly classes: Readonly<Record<string, boolean>>;
  readonly onSelect: (name: string) => void;
}

function Node({ block: { name, type, summary }, activity, centre, box, colour, classes, onSelect }: NodeProps) {
  const { framesPerSecond = 0, timeShare = 0, warnings = [] } = activity ?? {};
  return (
    <button
      class={['node', ...Object.keys(classes).filter((key) => classes[key])].join(' ')}
      style={{ ...placed(centre), width: `${box.width}px`, height: `${box.height}px`, '--colour': colour }}
      aria-label={`Block ${name}${warnings.length > 0 ? ', with warnings' : ''}`}
      aria-pressed={classes.selected}
      title={[`${name} (${type}): ${summary}`, ...warnings.map(({ message }) => `Warning: ${message}`)].join('\n')}
      onClick={() => onSelect(name)}
    >
      <span class="line">
        <b>{name}</b>
        {warnings.length > 0 ? <i class="badge">!</i> : type !== name && <small>{type}</small>}
      </span>
      <span class="line load">
        <span>{classes.off ? 'off' : perSecond(framesPerSecond)}</span>
        <span class="share">
          <span style={{ width: `${100 * timeShare}%` }} />
        </span>
        <span>{Math.round(100 * timeShare)}%</span>
      </span>
    </button>
  );
}

interface Props {
  readonly graph: GraphView;
  readonly update: Update;
  readonly selected?: string;
  readonly probed?: string;
  readonly onSelect: (name: string) => void;
  readonly onInject: (edge: Edge) => void;
}

export function Graph({ graph, update, selected, probed, onSelect, onInject }: Props) {
  const [ref, { width: room }] = useSize<HTMLDivElement>();
  const across = room === 0 || room > 560;
  const wiring = JSON.stringify(graph.blocks.map(({ name, inputs }) => [name, inputs]));
  const rem = useMemo(remPixels, [room]);
  const { width, height, box, centres, edges } = useMemo(
    () => layOut(graph.blocks, across ? room / ((foldBelow * rem) / 15) || Infinity : undefined),
    [wiring, room],
  );
  const fit = Math.min(room / width, across ? (tallestRem * rem) / height : 1, rem / 14);
  const scale = Math.max(fit, smallestScale);
  const equalizers = update.equalizers.map(({ name }) => name);

  return (
    <section class="panel graph" aria-label="Flowgraph">
      <div class="heading">
        <h2>Flowgraph</h2>
        <p class="hint">Click a block to probe it, or + to inject an impairment</p>
      </div>
      <div class="scroller" ref={ref}>
        <div
          class="frame"
          style={{ width: `${Math.floor(width * scale)}px`, height: `${Math.ceil(height * scale)}px` }}
        >
          <div class="drawing" style={{ transform: `scale(${scale})` }}>
            <svg width={width} height={height} aria-hidden="true">
              <marker id="tip" viewBox="0 -4 8 8" refX="7" markerWidth="5" markerHeight="5" orient={across ? 0 : 90}>
                <path d="M0,-4L8,0L0,4Z" />
              </marker>
              {edges.map(({ from, to, path }) => (
                <path key={`${from}->${to}`} class="wire" d={path} marker-end="url(#tip)" />
              ))}
            </svg>
            {graph.blocks.map((block) => [
              <Node
                key={block.name}
                block={block}
                activity={update.activity.find(({ name }) => name === block.name)}
                centre={centres.get(block.name)!}
                box={box}
                colour={equalizers.includes(block.name) ? colourOf(equalizers.indexOf(block.name)) : undefined}
                classes={{
                  selected: block.name === selected,
                  probed: block.name === probed,
                  failed: block.name === update.error?.block,
                  impairment: block.removable,
                  off: block.params.enabled === false,
                }}
                onSelect={onSelect}
              />,
              edges
                .filter(({ from }) => from === block.name && candidatesFor(graph, from).length > 0)
                .map(({ from, to, handle }) => (
                  <button
                    key={to}
                    class="handle"
                    style={placed(handle)}
                    aria-label={`Inject between ${from} and ${to}`}
                    title={`Inject an impairment between ${from} and ${to}`}
                    onClick={() => onInject({ from, to })}
                  >
                    +
                  </button>
                )),
            ])}
          </div>
        </div>
      </div>
    </section>
  );
}
