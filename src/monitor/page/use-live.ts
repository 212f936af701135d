import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { engine } from './engines/chosen.js';
import { Feed, type Live } from './feed.js';
import { linkedText } from './link.js';

/** Follows the engine's updates. `trouble` says why there are none. */
export function useLive(probe?: string, user?: number): { live?: Live; trouble?: string } {
  const [live, setLive] = useState<Live>();
  const [feed] = useState(() => new Feed(setLive));
  const [trouble, setTrouble] = useState<string>();
  useLayoutEffect(
    () =>
      engine.watch(
        { probe, user },
        {
          onUpdate(update) {
            feed.add(update);
            setTrouble(undefined);
          },
          onTrouble: setTrouble,
        },
      ),
    [probe, user],
  );
  return { live, trouble };
}

/** Undo and redo from the keyboard, outside of text fields; and in a tab, a link that is pasted over the address. */
export function useWindowEvents(): void {
  useEffect(() => {
    addEventListener('keydown', (event) => {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      const isTyping = (event.target as Element).matches('input:not([type]), [contenteditable]');
      if (isTyping || (key !== 'z' && key !== 'y')) return;
      event.preventDefault();
      engine.send(key === 'y' || event.shiftKey ? 'redo' : 'undo').catch(() => {});
    });
    addEventListener('hashchange', () => {
      const text = engine.tab && linkedText();
      if (text !== undefined) void engine.send('open', { text });
    });
  }, []);
}
