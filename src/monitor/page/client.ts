// The page's side of the HTTP API.
import { useEffect, useState } from 'preact/hooks';
import type { Update } from '../protocol.js';
import { Feed, type Live } from './feed.js';

const token = new URLSearchParams(location.search).get('token');
const retryMs = 700;
/** The server speaks every two seconds at least, so a longer silence is a dead connection, or a very slow frame. */
const silenceMs = 15_000;

export function urlOf(path: string, query: Readonly<Record<string, string | number | undefined>> = {}): string {
  const pairs = Object.entries({ ...query, token: token ?? undefined }).filter(([, value]) => value !== undefined);
  return `${path}${pairs.length > 0 ? '?' : ''}${new URLSearchParams(pairs.map(([key, value]) => [key, String(value)]))}`;
}

export const blockPath = (name: string): string => `api/blocks/${encodeURIComponent(name)}`;

/** Gives the name of the block that changed, or throws the server's reason. */
export async function request(method: string, path: string, body?: unknown): Promise<string | undefined> {
  const response = await fetch(urlOf(path), { method, body: JSON.stringify(body) }).catch(() => {
    throw new Error('The monitor cannot be reached.');
  });
  const answer = (await response.json()) as { error: string; changed?: string };
  if (!response.ok) throw new Error(answer.error);
  return answer.changed;
}

/** Follows the server's events, and connects again for as long as it takes. A hidden tab does not listen. */
export function useLive(probe?: string, user?: number): { live?: Live; connected: boolean } {
  const [live, setLive] = useState<Live>();
  const [feed] = useState(() => new Feed(setLive));
  const [connected, setConnected] = useState(true);
  useEffect(() => {
    let source: EventSource | undefined;
    let timer: number | undefined;
    const stop = () => {
      source?.close();
      clearTimeout(timer);
    };
    const lose = () => {
      stop();
      setConnected(false);
      timer = window.setTimeout(connect, retryMs);
    };
    const connect = () => {
      stop();
      source = new EventSource(urlOf('api/events', { probe, user }));
      source.onerror = lose;
      source.onmessage = ({ data }: MessageEvent<string>) => {
        feed.add(JSON.parse(data) as Update);
        setConnected(true);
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
  }, [probe, user]);
  return { live, connected };
}
