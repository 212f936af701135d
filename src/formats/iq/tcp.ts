// Bare samples over one TCP connection, as GNU Radio's TCP blocks send and expect them.
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { addAbortSignal } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ComplexArray } from '../../frames/complex-array.js';
import { codeOf, describeFault } from './files.js';
import { readFrames, type StreamContext } from './read-frames.js';
import type { Layout, SampleFormat } from './sample-format.js';
import { StreamWriter, type SampleWriter } from './sample-writer.js';

export interface TcpEndpoint {
  readonly host: string;
  readonly port: number;
  /** Wait for the peer to connect, instead of connecting to it. */
  readonly listen: boolean;
  /** How long to keep trying to connect. */
  readonly connectSeconds: number;
}

const addressOf = ({ host, port }: TcpEndpoint) => `${host.includes(':') ? `[${host}]` : host}:${port}`;

/** A peer that only reads may close its own direction at once. */
const socketOptions = { allowHalfOpen: true, noDelay: true };
const retryMs = 100;
const noticeMs = 5000;

async function accept(endpoint: TcpEndpoint, { signal, warn }: StreamContext): Promise<Socket> {
  const server = createServer(socketOptions);
  server.maxConnections = 1;
  const notice = setTimeout(() => warn?.(`waiting for a peer to connect to ${addressOf(endpoint)}`), noticeMs);
  try {
    const [socket] = await once(server.listen(endpoint.port, endpoint.host), 'connection', { signal });
    return socket as Socket;
  } catch (error) {
    throw new Error(`cannot listen on ${addressOf(endpoint)}: ${describeFault(error)}`, { cause: error });
  } finally {
    clearTimeout(notice);
    server.close();
  }
}

/** Tries again while it is refused, so the two programs may start in either order. */
async function dial(endpoint: TcpEndpoint, { signal }: StreamContext): Promise<Socket> {
  const { host, port, connectSeconds } = endpoint;
  const deadline = performance.now() + connectSeconds * 1000;
  for (;;) {
    const socket = connect({ host, port, ...socketOptions });
    const patience = Math.max(deadline - performance.now(), 1000);
    const timer = setTimeout(() => socket.destroy(new Error('there is no answer')), patience);
    try {
      await once(socket, 'connect', { signal });
      return socket;
    } catch (error) {
      socket.destroy();
      if (codeOf(error) !== 'ECONNREFUSED' || performance.now() >= deadline) {
        const remedy = 'start the peer as a server, or set `listen: true` if it is a client';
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

const meet = (endpoint: TcpEndpoint, context: StreamContext) => (endpoint.listen ? accept : dial)(endpoint, context);

/** Frames of 1×channels×length until the peer closes. The socket is read only as fast as frames are taken. */
export async function* readTcp(
  options: TcpEndpoint & Layout & { readonly length: number },
  context: StreamContext = {},
): AsyncGenerator<ComplexArray> {
  const socket = await meet(options, context);
  const name = `the stream on ${addressOf(options)}`;
  let broken: unknown;
  async function* pieces(): AsyncGenerator<Uint8Array> {
    try {
      yield* context.signal ? addAbortSignal(context.signal, socket) : socket;
    } catch (error) {
      if (context.signal?.aborted) throw error;
      // Told after the samples that did arrive.
      broken = error;
    }
  }
  try {
    yield* readFrames(pieces(), { ...options, name }, context);
  } finally {
    socket.destroy();
  }
  if (broken) throw new Error(`${name} broke off: ${describeFault(broken)}`, { cause: broken });
}

/** Starts to listen or connect at once, since the peer may want this link before it feeds another. */
export function writeTcp(
  options: TcpEndpoint & { readonly format: SampleFormat },
  context: StreamContext = {},
): SampleWriter {
  const closing = new AbortController();
  context.signal?.addEventListener('abort', () => closing.abort(), { once: true });
  const meeting = meet(options, { signal: closing.signal, warn: context.warn }).then((socket) =>
    // Unread input would turn the close into a reset, which discards samples in flight. A failure shows at the next write.
    socket.on('error', () => {}).resume(),
  );
  meeting.catch(() => {});
  const release = async () => {
    closing.abort();
    (await meeting.catch(() => undefined))?.destroy();
  };
  return new StreamWriter({ name: addressOf(options), open: () => meeting, release }, options.format, context);
}
