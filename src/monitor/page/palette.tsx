import { useEffect, useRef, useState } from 'preact/hooks';
import { fold } from '../../base/errors.js';
import type { BlockView, GraphView, PaletteEntry } from '../protocol.js';
import { engine } from './engines/chosen.js';
import { Prose } from './format.js';
import { Modal } from './modal.js';
import { startingValues } from './starting-values.js';

export const canFollow = ({ needs, before, kind }: PaletteEntry, { fields }: BlockView): boolean =>
  kind !== 'source' && needs.every((field) => fields.includes(field)) && !before.some((f) => fields.includes(f));

/** The name itself comes first, then names that hold the words, then descriptions. Among equals, those that `fits`. */
function matching(palette: readonly PaletteEntry[], query: string, fits: (entry: PaletteEntry) => boolean) {
  const [whole, words] = [fold(query), query.split(/\s+/).map(fold)];
  const rank = (entry: PaletteEntry) => {
    const type = fold(entry.type);
    return (
      2 * [type === whole, type.startsWith(whole), type.includes(whole), true].indexOf(true) + Number(!fits(entry))
    );
  };
  return palette
    .filter(({ type, summary, category }) =>
      words.every((word) => fold(`${type}|${category}|${summary}`).includes(word)),
    )
    .toSorted((a, b) => rank(a) - rank(b) || a.category.localeCompare(b.category));
}

interface Props {
  readonly graph: GraphView;
  readonly palette: readonly PaletteEntry[];
  readonly selected?: string;
  readonly onAdded: (name: string) => void;
  readonly onClose: () => void;
}

export function Palette({ graph, palette, selected, onAdded, onClose }: Props) {
  const givers = graph.blocks.filter(({ kind }) => kind !== 'sink');
  const [query, setQuery] = useState('');
  const [place, setPlace] = useState(0);
  const [chosenFeeder, setFeeder] = useState<string>();
  const feeder = givers.find(({ name }) => name === (chosenFeeder ?? selected));
  const fits = (entry: PaletteEntry) => (feeder ? canFollow(entry, feeder) : entry.kind === 'source');
  const found = matching(palette, query, fits);
  const list = useRef<HTMLUListElement>(null);
  useEffect(() => list.current!.children[place]?.scrollIntoView({ block: 'nearest' }), [place, query]);

  const add = (entry: PaletteEntry) => async () => {
    const after = entry.kind === 'source' ? undefined : feeder?.name;
    onAdded((await engine.send('add', { type: entry.type, params: startingValues(entry), after }))!);
  };
  return (
    <Modal label="Add a block" onClose={onClose}>
      {(finish) => (
        <>
          <input
            autocomplete="off"
            role="combobox"
            aria-label="Search the blocks"
            aria-expanded
            aria-controls="palette"
            aria-activedescendant={`palette-${place}`}
            placeholder={`Search ${palette.length} blocks`}
            onInput={({ currentTarget }) => (setQuery(currentTarget.value), setPlace(0))}
            onKeyDown={(event) => {
              const move = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
              if (move === undefined || found.length === 0) return;
              event.preventDefault();
              // The field may be ahead of what has been drawn.
              const latest = matching(palette, event.currentTarget.value, fits)[place];
              if (move !== 0) setPlace((place + move + found.length) % found.length);
              else if (latest) void finish(add(latest));
            }}
          />
          <ul class="palette" id="palette" role="listbox" aria-label="Blocks" ref={list} tabIndex={-1}>
            {found.map((entry, i) => (
              <li
                key={entry.type}
                id={`palette-${i}`}
                role="option"
                aria-label={entry.type}
                aria-selected={i === place}
                class={fits(entry) ? undefined : 'unfit'}
                onClick={() => finish(add(entry))}
              >
                <b>{entry.type}</b>
                <small>{entry.category}</small>
                <p class="hint">
                  <Prose text={entry.summary} />
                </p>
              </li>
            ))}
            {found.length === 0 && <li class="hint">No block matches.</li>}
          </ul>
          <footer>
            <label class="feeder">
              Fed by{' '}
              <select value={feeder?.name ?? ''} onChange={({ currentTarget }) => setFeeder(currentTarget.value)}>
                <option value="">nothing</option>
                {givers.map(({ name }) => (
                  <option key={name}>{name}</option>
                ))}
              </select>
            </label>
            <button onClick={() => finish()}>Cancel</button>
          </footer>
        </>
      )}
    </Modal>
  );
}
