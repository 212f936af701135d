import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Param } from '../../contract/params.js';
import { isSteerable, type GraphView, type Injectable } from '../protocol.js';
import { request } from './client.js';
import { Prose } from './format.js';
import type { Edge } from './graph-layout.js';
import { ParamControl, sliderOf, type Setting } from './param-control.js';

/** The impairments that can take a block's output. After an equalizer, altering the signal would change nothing. */
export function candidatesFor({ blocks, injectable }: GraphView, after: string): Injectable[] {
  const { fields } = blocks.find(({ name }) => name === after)!;
  return injectable.filter(
    ({ needs, before }) =>
      needs.every((field) => fields.includes(field)) &&
      !before.some((field) => fields.includes(field)) &&
      (needs.includes('estimate') || !fields.includes('estimate')),
  );
}

/** A value to begin from, for a parameter that needs one and has no default. */
function suggestion(declared: Param<unknown>): Setting {
  if (declared.kind === 'boolean') return false;
  if (declared.choices) return declared.kind === 'choice' ? declared.choices[0] : [declared.choices[0]];
  const { min = declared.min ?? 0, max = min, step = 1 } = sliderOf(declared) ?? {};
  return Number((min + step * Math.round((max - min) / 2 / step)).toPrecision(6));
}

const startingValues = ({ declared }: Injectable): Record<string, Setting> =>
  Object.fromEntries(
    Object.entries(declared)
      .filter(([, param]) => isSteerable(param) && param.default === undefined && (!param.optional || param.main))
      .map(([name, param]) => [name, suggestion(param)]),
  );

interface Props {
  readonly graph: GraphView;
  readonly edge: Edge;
  readonly onInjected: (name: string) => void;
  readonly onClose: () => void;
}

export function InjectDialog({ graph, edge: { from, to }, onInjected, onClose }: Props) {
  const [candidates] = useState(() => candidatesFor(graph, from));
  const [chosen, setChosen] = useState(candidates[0]);
  const [params, setParams] = useState(() => startingValues(chosen));
  const [everyBranch, setEveryBranch] = useState(true);
  const [error, setError] = useState<string>();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current!.showModal(), []);

  const branches = graph.blocks.filter(({ inputs }) => inputs.includes(from));
  const choose = (candidate: Injectable) => {
    setChosen(candidate);
    setParams(startingValues(candidate));
    setError(undefined);
  };
  const inject = async () => {
    try {
      const body = { after: from, before: everyBranch ? undefined : to, type: chosen.type, params };
      onInjected((await request('POST', 'api/blocks', body))!);
      dialog.current?.close();
    } catch (refusal) {
      setError((refusal as Error).message);
    }
  };
  const scope = (all: boolean, text: string) => (
    <label>
      <input type="radio" name="scope" checked={everyBranch === all} onChange={() => setEveryBranch(all)} />
      {text}
    </label>
  );

  return (
    <dialog ref={dialog} onClose={onClose} aria-label="Inject an impairment">
      <h2>
        Inject after <code>{from}</code>
      </h2>
      <div class="chips" role="radiogroup" aria-label="Impairment">
        {candidates.map((candidate) => (
          <label key={candidate.type}>
            <input type="radio" name="type" checked={candidate === chosen} onChange={() => choose(candidate)} />
            {candidate.type}
          </label>
        ))}
      </div>
      <div class="body">
        <p class="hint">
          <Prose text={chosen.summary} />
        </p>
        {Object.entries(chosen.declared)
          .filter(([name]) => name !== 'enabled')
          .map(([name, declared]) => (
            <ParamControl
              key={`${chosen.type}.${name}`}
              name={name}
              label={name}
              declared={declared}
              value={params[name] ?? (declared.default as Setting | undefined)}
              onChange={(value) => setParams({ ...params, [name]: value })}
            />
          ))}
      </div>
      {error && (
        <p class="message error" role="alert">
          <Prose text={error} />
        </p>
      )}
      <footer>
        {branches.length > 1 && (
          <div class="chips segmented" role="radiogroup" aria-label="Where">
            {scope(true, `All ${branches.length} branches`)}
            {scope(false, `Only to ${to}`)}
          </div>
        )}
        <button onClick={() => dialog.current!.close()}>Cancel</button>
        <button class="primary" onClick={inject}>
          Inject
        </button>
      </footer>
    </dialog>
  );
}
