import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, describeFault } from '../iq/files.js';
import type { StreamContext } from '../iq/read-frames.js';
import { noticeSeconds } from './patience.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export const addressOf = ({ host, port }: Address): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** A peer that only reads may close its own direction at once. Keep-alive finds a host that has gone without a word. */
const socketOptions = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 10_000 };
const retryMs = 100;

export async function listen(address: Address, onConnection?: (socket: Socket) => void): Promise<Server> {
  const server = createServer(socketOptions, onConnection);
  try {
    await once(server.listen(address.port, address.host), 'listening');
    return server;
  } catch (error) {
    throw new Error(`cannot listen on ${addressOf(address)}: ${describeFault(error)}`, { cause: error });
  }
}

/** Waits for as long as it takes, and says so after a while. */
export async function awaitPeer<T>(arrival: Promise<T>, address: Address, { warn }: StreamContext): Promise<T> {
  const notice = setTimeout(
    () => warn?.(`waiting for a peer to connect to ${addressOf(address)}`),
    noticeSeconds * 1000,
  );
  return arrival.finally(() => clearTimeout(notice));
}

export async function accept(address: Address, context: StreamContext): Promise<Socket> {
  const server = await listen(address);
  server.maxConnections = 1;
  try {
    const [socket] = await awaitPeer(once(server, 'connection', { signal: context.signal }), address, context);
    return socket as Socket;
  } finally {
    server.close();
  }
}

/** Tries again while it is refused, so the two programs may start in either order. */
export async function dial(
  endpoint: Address & { readonly connectSeconds: number },
  remedy: string,
  { signal }: StreamContext,
): Promise<Socket> {
  const { host, port, connectSeconds } = endpoint;
  const deadline = performance.now() + connectSeconds * 1000;
  for (;;) {
    const socket = connect({ host, port, ...socketOptions });
    const patience = Math.max(Math.min(deadline - performance.now(), 2 ** 30), 1000);
    const timer = setTimeout(() => socket.destroy(new Error('there is no answer')), patience);
    try {
      await once(socket, 'connect', { signal });
      return socket;
    } catch (error) {
      socket.destroy();
      if (codeOf(error) !== 'ECONNREFUSED' || performance.now() >= deadline) {
        throw new Error(`cannot connect to ${addressOf(endpoint)}: ${describeFault(error)}; ${remedy}`, {
          cause: error,
        });
      }
    } finally {
      clearTimeout(timer);
    }
    await sleep(retryMs, undefined, { signal });
  }
}
