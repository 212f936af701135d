import { useEffect, useRef, useState } from 'preact/hooks';
import type { BlockView } from '../protocol.js';
import { engine } from './engines/chosen.js';
import type { Setting } from './param-control.js';

type Settings = Record<string, Setting>;

/** Sends a block's changes one request at a time, so a dragged slider builds no queue, and shows them meanwhile. */
export function useChanges(block: BlockView) {
  const [drafts, setDrafts] = useState<Settings>({});
  const [error, setError] = useState<string>();
  const outbox = useRef<{ waiting: Settings; refused: Settings; busy: boolean }>({
    waiting: {},
    refused: {},
    busy: false,
  }).current;

  useEffect(() => {
    if (!outbox.busy) setDrafts({});
  }, [block]);

  const flush = async () => {
    outbox.busy = true;
    while (Object.keys(outbox.waiting).length > 0) {
      const { waiting, refused } = outbox;
      // Where a block takes one of two parameters, setting one and clearing the other are valid only together.
      const clears = (settings: Settings) => Object.values(settings).includes(null);
      const sets = (settings: Settings) => Object.keys(settings).some((key) => block.params[key] === undefined);
      const isPair = (clears(waiting) && sets(refused)) || (sets(waiting) && clears(refused));
      const settings = isPair ? { ...refused, ...waiting } : waiting;
      Object.assign(outbox, { waiting: {}, refused: {} });
      try {
        await engine.send('set', { block: block.name, params: settings });
        setError(undefined);
      } catch (refusal) {
        outbox.refused = waiting;
        setError((refusal as Error).message);
        setDrafts({ ...outbox.waiting });
      }
    }
    outbox.busy = false;
  };

  const change = (name: string, value: Setting) => {
    setDrafts(({ [name]: _replaced, ...others }) => (value === null ? others : { ...others, [name]: value }));
    outbox.waiting[name] = value;
    if (!outbox.busy) void flush();
  };
  const refused = (refusal: Error) => setError(refusal.message);
  const remove = () => engine.send('remove', { block: block.name }).catch(refused);
  const disconnect = (from: string) => engine.send('disconnect', { from, to: block.name }).catch(refused);
  return { values: { ...block.params, ...drafts }, error, change, remove, disconnect };
}
