// The three ways to send samples.
import { Losses } from '../sockets/backlog.js';
import { noticeSeconds, patiently, settlesWithin } from '../sockets/patience.js';
import type { ZmqEndpoint } from './endpoint.js';
import type { Link } from './link.js';
import { dialPeer, meetPeer, peerName, servePeers, type Scope } from './peers.js';

export interface Sender {
  /** Waits until the peer wants samples, and returns how many sample times at most. */
  wanted(): Promise<number>;
  send(message: Uint8Array, samples: number): Promise<void>;
  /** Settles when the peer has all that was sent. */
  end(): Promise<void>;
}

const closedEarly = () => new Error('the other end has closed');

/** Reads to the end. ZeroMQ closes when it has read to ours, and input left unread would turn our close into a reset. */
async function drain(link: Link, onMessage?: (parts: Buffer[]) => void): Promise<void> {
  try {
    for (let parts; (parts = await link.receive());) onMessage?.(parts);
  } finally {
    link.socket.destroy();
  }
}

export async function pusher(endpoint: ZmqEndpoint, scope: Scope): Promise<Sender> {
  const link = await meetPeer(endpoint, 'sender', scope);
  const wait = <T>(promise: Promise<T>) =>
    patiently(promise, `${peerName(endpoint)} has taken nothing`, endpoint, scope);
  const closed = drain(link);
  closed.catch(() => {});
  return {
    wanted: async () => Infinity,
    async send(message) {
      if (!(await wait(link.send([message])))) throw closedEarly();
    },
    end() {
      link.socket.end();
      return wait(closed);
    },
  };
}

export async function replier(endpoint: ZmqEndpoint, scope: Scope): Promise<Sender> {
  const link = await meetPeer(endpoint, 'sender', scope);
  const wait = <T>(promise: Promise<T>) =>
    patiently(promise, `${peerName(endpoint)} has asked for nothing`, endpoint, scope);
  let envelope: Buffer[] = [];
  return {
    async wanted() {
      const parts = await wait(link.receive());
      if (!parts) throw closedEarly();
      const body = parts.findIndex((part) => part.length === 0) + 1;
      envelope = parts.slice(0, body);
      return (parts[body]?.length === 4 && parts[body].readUInt32LE()) || Infinity;
    },
    async send(message) {
      if (!(await wait(link.send([...envelope, message])))) throw closedEarly();
    },
    end() {
      link.socket.end();
      return wait(drain(link));
    },
  };
}

/** Waits `connectSeconds` for a first subscriber, and then goes on with whoever is there, as fast as the slowest. */
export async function publisher(endpoint: ZmqEndpoint, scope: Scope): Promise<Sender> {
  const [peer, key] = [peerName(endpoint), Buffer.from(endpoint.key ?? '')];
  const losses = new Losses(`no subscriber was connected to ${endpoint.address}`, scope);
  const subscribers = new Map<Link, Promise<unknown>>();
  let onSubscriber: () => void;
  const first = new Promise<void>((resolve) => (onSubscriber = resolve));

  function admit(link: Link): void {
    const closed = drain(link, ([message]) => {
      const topic = message.subarray(1);
      if (message[0] !== 1) return;
      if (!topic.equals(key.subarray(0, topic.length))) return scope.warn?.(`${peer} subscribes to another \`key\``);
      subscribers.set(link, closed);
      onSubscriber();
    })
      .catch(() => {})
      .finally(() => subscribers.delete(link));
  }

  /** A subscriber that has stalled is let go, so that it cannot hold up the others. */
  const waitFor = (link: Link, promise: Promise<unknown>) =>
    patiently(promise, `${peer} has taken nothing`, endpoint, scope).catch((error: Error) => {
      if (!scope.signal.aborted) scope.warn?.(`a subscriber was cut off: ${error.message}`);
      link.socket.destroy();
    });

  if (endpoint.bind) await servePeers(endpoint, 'sender', scope, admit);
  else admit(await dialPeer(endpoint, 'sender', scope));
  await settlesWithin(first, endpoint.connectSeconds, scope.signal);
  return {
    wanted: async () => Infinity,
    async send(message, samples) {
      const parts = key.length > 0 ? [key, message] : [message];
      const taken = await Promise.all([...subscribers.keys()].map((link) => waitFor(link, link.send(parts))));
      if (!taken.some(Boolean)) losses.add(samples);
    },
    async end() {
      losses.sumUp();
      for (const link of subscribers.keys()) link.socket.end();
      await settlesWithin(Promise.all(subscribers.values()), noticeSeconds, scope.signal);
    },
  };
}
