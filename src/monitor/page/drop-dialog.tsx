// What to do with files that were dropped on the page.
import type { BlockType, GraphView, PaletteEntry } from '../protocol.js';
import { engine } from './engines/chosen.js';
import { Prose } from './format.js';
import { Modal } from './modal.js';
import { startingValues } from './starting-values.js';

export interface Drop {
  readonly path: string;
  /** The block that it fell on. */
  readonly onto?: string;
}

const readParamOf = ({ declared }: BlockType) =>
  Object.entries(declared).find(([, { kind, writes }]) => kind === 'path' && !writes);

/** Takes files in. A flowgraph opens, and a file that fell on a block that reads one is read; otherwise the user is asked. */
export async function receive(files: readonly File[], graph: GraphView, onto?: string): Promise<Drop | undefined> {
  const flowgraph = files.find(({ name }) => /\.(ya?ml|json)$/i.test(name));
  const data = files.filter((file) => file !== flowgraph);
  if (data.length > 0 && !engine.tab)
    throw new Error("The monitor sets no paths; name the file in the flowgraph's file.");
  engine.tab?.hold(data);
  if (flowgraph) return void (await engine.send('open', { text: await flowgraph.slice(0, 2 ** 22).text() }));
  const { name: path } = data.find(({ name }) => /\.sigmf-(meta|collection)$/i.test(name)) ?? data[0];
  const block = graph.blocks.find(({ name }) => name === onto);
  const [param] = (block && readParamOf(block)) ?? [];
  if (!param) return { path, onto };
  await engine.send('set', { block: onto, params: { [param]: path }, tentative: true });
}

interface Use {
  readonly text: string;
  readonly hint: string;
  readonly send: () => Promise<string | undefined>;
}

function usesOf({ path, onto }: Drop, { blocks }: GraphView, palette: readonly PaletteEntry[]): Use[] {
  const asFile = blocks
    .filter(readParamOf)
    .map((block) => ({
      text: `As the file of \`${block.name}\``,
      hint: block.summary,
      send: () =>
        engine.send('set', { block: block.name, params: { [readParamOf(block)![0]]: path }, tentative: true }),
    }));
  const readers = palette.filter((entry) => readParamOf(entry) && !readParamOf(entry)![1].optional);
  const asBlock = readers.flatMap((entry) => {
    const request = { type: entry.type, params: { ...startingValues(entry), [readParamOf(entry)![0]]: path } };
    const alike = blocks.filter(({ kind, category }) => kind === entry.kind && category === entry.category);
    const replaced = alike.find(({ name }) => name === onto) ?? alike[0];
    const use = (text: string, replaces?: string) => ({
      text,
      hint: entry.summary,
      send: () => engine.send('add', { ...request, replaces }),
    });
    const replaces = replaced && replaced.type !== entry.type && (onto === undefined || replaced.name === onto);
    const inPlace = replaces ? [use(`As \`${entry.type}\`, in place of \`${replaced.name}\``, replaced.name)] : [];
    return [...inPlace, use(`As a new \`${entry.type}\``)];
  });
  return [...asFile, ...asBlock];
}

interface Props {
  readonly drop: Drop;
  readonly graph: GraphView;
  readonly palette: readonly PaletteEntry[];
  readonly onUsed: (name: string) => void;
  readonly onClose: () => void;
}

export const DropDialog = ({ drop, graph, palette, onUsed, onClose }: Props) => (
  <Modal label="Use a file" onClose={onClose}>
    {(finish) => (
      <>
        <h2>
          Use <code>{drop.path}</code>
        </h2>
        <div class="uses">
          {usesOf(drop, graph, palette).map(({ text, hint, send }) => (
            <button key={text} onClick={() => finish(async () => onUsed((await send())!))}>
              <span>
                <Prose text={text} />
              </span>
              <small>
                <Prose text={hint} />
              </small>
            </button>
          ))}
        </div>
        <footer>
          <p class="hint feeder">The file stays on this computer.</p>
          <button onClick={() => finish()}>Cancel</button>
        </footer>
      </>
    )}
  </Modal>
);
