import { useEffect, useRef, useState } from 'preact/hooks';
import type { GraphView, PaletteEntry } from '../../protocol.js';
import { Prose, save, type Try } from '../format.js';
import type { Editor } from './editor.js';

interface Props {
  readonly graph: GraphView;
  readonly palette: readonly PaletteEntry[];
  readonly attempt: Try;
}

export function YamlPane({ graph, palette, attempt }: Props) {
  const holder = useRef<HTMLDivElement>(null);
  const [editor, setEditor] = useState<Editor>();
  // The editor's code runs only once it is asked for.
  useEffect(() => {
    const made = import('./editor.js').then(({ Editor }) => new Editor(holder.current!, graph, palette, attempt));
    void made.then(setEditor);
    return () => void made.then((opened) => opened.close());
  }, []);
  useEffect(() => editor?.show(graph), [editor, graph]);
  return (
    <>
      <div class="editor" ref={holder} />
      <div class="editor-foot">
        {graph.problem ? (
          <p class="message error">
            {graph.problem.line && `Line ${graph.problem.line}: `}
            <Prose text={graph.problem.message} />
          </p>
        ) : (
          <p class="hint">It runs as you type. Ctrl-Space completes.</p>
        )}
        <button onClick={() => save('flowgraph.yaml', graph.text)}>Save</button>
      </div>
    </>
  );
}
