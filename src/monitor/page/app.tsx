import { useEffect, useState } from 'preact/hooks';
import type { GraphView } from '../protocol.js';
import { BlockList } from './block-list.js';
import { SinrChart, SpectrumChart, TimeChart } from './charts.js';
import { useLive } from './client.js';
import { Constellations } from './constellations.js';
import { Prose } from './format.js';
import type { Edge } from './graph-layout.js';
import { Graph } from './graph.js';
import { Header } from './header.js';
import { InjectDialog } from './inject-dialog.js';

/** The chosen block, or what feeds a chosen sink. By default what a sink draws the spectrum of, or else the antennas. */
function probeFor({ blocks }: GraphView, selected?: string): string {
  const named = (wanted?: string) => blocks.find(({ name }) => name === wanted);
  const chosen = named(selected) ?? blocks.find(({ shows }) => shows?.plot === 'spectrum');
  if (chosen) return chosen.kind === 'sink' ? chosen.inputs[0] : chosen.name;
  let block = blocks.find(({ fields }) => fields.includes('estimate')) ?? blocks.at(-1)!;
  while (block.inputs.length > 0 && !['channel', 'impairment'].includes(block.category))
    block = named(block.inputs[0])!;
  return block.name;
}

export function App() {
  const [selection, setSelection] = useState<{ name: string }>();
  const [probe, setProbe] = useState<string>();
  const [user, setUser] = useState<number>();
  const [edge, setEdge] = useState<Edge>();
  const [notice, setNotice] = useState<string>();
  const { live, connected } = useLive(probe, user);
  const graph = live?.graph;
  const select = (name: string) => setSelection({ name });

  useEffect(() => {
    if (!graph) return;
    document.title = `${graph.name} · rxsdr`;
    setProbe(probeFor(graph, selection?.name));
    setNotice(undefined);
  }, [graph, selection]);

  if (!live || !graph) return <p class="waiting">Connecting to the flowgraph…</p>;
  const { update, charted, history } = live;
  const problem = connected ? (update.error?.message ?? notice) : 'The connection is lost. Trying again…';
  return (
    <div class={connected ? 'app' : 'app offline'}>
      <Header graph={graph} update={update} connected={connected} onError={setNotice} />
      <main>
        {problem && (
          <p class="banner" role="alert">
            <Prose text={problem} />
            {connected && update.error && <span> Change a parameter or resume to go on.</span>}
          </p>
        )}
        <Graph
          graph={graph}
          update={charted}
          selected={selection?.name}
          probed={probe}
          onSelect={select}
          onInject={setEdge}
        />
        <Constellations update={update} user={user} onUser={setUser} />
        <div class="charts">
          {update.equalizers.length > 0 && <TimeChart history={history} update={charted} />}
          {update.equalizers.length > 0 && <SinrChart update={charted} user={user} />}
          <SpectrumChart probe={charted.probe} />
        </div>
      </main>
      <BlockList graph={graph} update={charted} selection={selection} />
      {edge && <InjectDialog graph={graph} edge={edge} onInjected={select} onClose={() => setEdge(undefined)} />}
    </div>
  );
}
