import { useRef } from 'preact/hooks';
import { engine } from './engines/chosen.js';
import { mostDrawnBlocks } from './format.js';
import { Graph, type GraphProps } from './graph.js';
import { Icon } from './icon.js';
import { useWiring } from './use-wiring.js';

interface Props extends Omit<GraphProps, 'wiring'> {
  readonly onAdd: () => void;
  readonly onFiles: (files: readonly File[]) => void;
}

export function GraphPanel({ onAdd, onFiles, ...props }: Props) {
  const { graph, attempt } = props;
  const wiring = useWiring((from, to) => attempt(() => engine.send('connect', { from, to })));
  const picker = useRef<HTMLInputElement>(null);
  const travel = (direction: 'undo' | 'redo', label: string, isPossible: boolean) => (
    <button
      aria-label={label}
      title={label}
      disabled={!isPossible}
      onClick={() => attempt(() => engine.send(direction))}
    >
      <Icon name={direction} />
    </button>
  );
  const { length } = graph.blocks;
  const edges = graph.blocks.flatMap(({ inputs }) => inputs).length;
  const isTooLarge = length > mostDrawnBlocks || edges > 2 * mostDrawnBlocks;
  return (
    <section class="panel graph" aria-label="Flowgraph">
      <div class="heading">
        <h2>Flowgraph</h2>
        <p class="hint" aria-live="polite">
          {wiring.from === undefined
            ? 'Click a block to probe it, drag its dot to connect it, or + to inject an impairment'
            : `Choose the block that ${wiring.from} feeds, or press Esc`}
        </p>
        <div class="tools">
          <button onClick={onAdd}>
            <Icon name="add" />
            Add block
          </button>
          {engine.tab && (
            <button
              aria-label="Use a file"
              title="Use a recording, a channel file or a flowgraph"
              onClick={() => picker.current!.click()}
            >
              <Icon name="file" />
            </button>
          )}
          {travel('undo', 'Undo', graph.canUndo)}
          {travel('redo', 'Redo', graph.canRedo)}
        </div>
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ currentTarget }) => (onFiles([...currentTarget.files!]), (currentTarget.value = ''))}
        />
      </div>
      {length === 0 && <p class="blank">Add a source to begin{engine.tab && ', or drop a recording here'}.</p>}
      {isTooLarge && <p class="blank">This flowgraph is too large to draw; edit it in the YAML.</p>}
      {length > 0 && !isTooLarge && <Graph {...props} wiring={wiring} />}
    </section>
  );
}
