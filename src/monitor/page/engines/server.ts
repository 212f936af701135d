import type { Update } from '../../protocol.js';
import type { Engine } from './engine.js';

const retryMs = 700;
/** The server speaks every two seconds at least, so a longer silence is a dead connection, or a very slow frame. */
const silenceMs = 15_000;

function urlOf(path: string, query: object = {}): string {
  const token = new URLSearchParams(location.search).get('token') ?? undefined;
  const pairs = Object.entries({ ...query, token }).filter(([, value]) => value !== undefined);
  return `${path}${pairs.length > 0 ? '?' : ''}${new URLSearchParams(pairs.map(([key, value]) => [key, String(value)]))}`;
}

export const serverEngine: Engine = {
  place: 'server',

  async send(command, request = {}) {
    const body = JSON.stringify(request);
    const response = await fetch(urlOf(`api/page/${command}`), { method: 'POST', body }).catch(() => {
      throw new Error('The monitor cannot be reached.');
    });
    const { answer, error } = await response.json();
    if (!response.ok) throw new Error(error);
    return answer;
  },

  /** Connects again for as long as it takes. A hidden tab does not listen. */
  watch(watch, { onUpdate, onTrouble }) {
    let source: EventSource | undefined;
    let timer: number | undefined;
    const stop = () => {
      source?.close();
      clearTimeout(timer);
    };
    const lose = () => {
      stop();
      onTrouble('The connection is lost. Trying again…');
      timer = window.setTimeout(connect, retryMs);
    };
    const connect = () => {
      stop();
      source = new EventSource(urlOf('api/events', watch));
      source.onerror = lose;
      source.onmessage = ({ data }: MessageEvent<string>) => {
        onUpdate(JSON.parse(data) as Update);
        clearTimeout(timer);
        timer = window.setTimeout(lose, silenceMs);
      };
    };
    const follow = () => (document.hidden ? stop() : connect());
    connect();
    document.addEventListener('visibilitychange', follow);
    return () => {
      document.removeEventListener('visibilitychange', follow);
      stop();
    };
  },
};
