// The worker's side of the queue. Jobs run in threads, so that this one is always free to renew their locks.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { allBlocks } from '../../catalogue-node.js';
import { messageOf } from '../../base/errors.js';
import { loadPlugins } from '../../graph/node/plugins.js';
import { pluginDigests } from '../digests.js';
import { Thread, type PluginSet } from '../threads/thread.js';
import { packFault } from '../wire.js';
import {
  aliveKey,
  keyLifeSeconds,
  queueName,
  repliesKey,
  takenKey,
  workerKey,
  workerLifeSeconds,
  type Order,
  type Reply,
} from './protocol.js';
import { connect, isRefusal, loadQueueLibraries, readRedisUrl, refusalOf } from './redis.js';
import { Vetter } from './vet.js';

export interface ServeOptions extends PluginSet {
  readonly workers: number;
  /** Ends the service. Jobs under way go to other workers. */
  readonly signal: AbortSignal;
  readonly onNotice: (message: string) => void;
}

/** A killed worker's jobs go to another once their locks have lapsed and two checks have seen that. */
const locks = { lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 10 };
const aliveCheckMs = 5000;
const signOfLifeMs = 1000;
/** A Redis that does not answer must not keep a worker from ending. */
const farewellMs = 2000;

class Service {
  private readonly threads = new Set<Thread>();
  private readonly refused = new Set<string>();
  private readonly name = `on ${hostname()} (process ${process.pid})#${randomUUID()}`;
  private readonly inHand = new Set<Order>();

  constructor(
    private readonly redis: Redis,
    private readonly vetter: Vetter,
    private readonly options: ServeOptions,
  ) {}

  /** Without a reply, the run sends the order again if it still wants it. */
  async take(order: Order): Promise<void> {
    if (!(await this.redis.exists(aliveKey(order.run)))) return;
    const { redis } = this;
    const [taken, replies] = [takenKey(order.run), repliesKey(order.run)];
    this.inHand.add(order);
    try {
      await Promise.all([this.showLife(), redis.sadd(taken, this.entryOf(order)), redis.expire(taken, keyLifeSeconds)]);
      const reply = await this.answer(order);
      if (reply)
        await Promise.all([redis.rpush(replies, JSON.stringify(reply)), redis.expire(replies, keyLifeSeconds)]);
    } finally {
      await this.giveBack(order);
    }
  }

  showLife(): Promise<unknown> {
    const keys = [workerKey(), workerKey(this.name)];
    return Promise.all(keys.map((key) => this.redis.set(key, 1, 'EX', workerLifeSeconds)));
  }

  /** A worker that is asked to leave has not died on its shards. */
  async close(): Promise<void> {
    const farewells = [...this.inHand].map((order) => this.giveBack(order));
    await Promise.all([...farewells, ...[...this.threads].map((thread) => thread.end())]);
  }

  private entryOf({ id }: Order): string {
    return `${id} ${this.name}`;
  }

  private giveBack(order: Order): Promise<unknown> {
    this.inHand.delete(order);
    return this.redis.srem(takenKey(order.run), this.entryOf(order));
  }

  private async answer(order: Order): Promise<Reply | undefined> {
    try {
      await this.vetter.vet(order);
    } catch (error) {
      return this.fatal(order, 'refused the run', error);
    }
    const thread = this.idleThread();
    let crash: Error | undefined;
    thread.onCrash = (error) => (crash = error);
    const unwanted = new AbortController();
    const check = () =>
      this.redis.exists(aliveKey(order.run)).then(
        (alive) => alive || unwanted.abort(),
        () => {},
      );
    const checks = setInterval(check, aliveCheckMs);
    try {
      const report = await thread.run(order.job, { signal: unwanted.signal });
      if (crash) return this.fatal(order, 'failed', crash);
      return report && report.endedBy !== 'abort' ? { id: order.id, report } : undefined;
    } catch (error) {
      return { id: order.id, fault: packFault(error) };
    } finally {
      clearInterval(checks);
      if (unwanted.signal.aborted) void thread.end();
    }
  }

  private idleThread(): Thread {
    for (const thread of this.threads) {
      if (!thread.alive) this.threads.delete(thread);
      else if (thread.jobs === 0) return thread;
    }
    const thread = new Thread({ plugins: this.options.plugins, folder: this.options.folder });
    this.threads.add(thread);
    return thread;
  }

  private fatal({ id, run }: Order, verb: string, error: unknown): Reply {
    const message = `the worker on ${hostname()} ${verb}: ${messageOf(error)}`;
    if (!this.refused.has(run)) this.options.onNotice(message);
    this.refused.add(run);
    return { id, fatal: { ...packFault(error), message } };
  }
}

/** Works for the runs on a queue until the signal aborts, or Redis refuses a command. */
export async function serveQueue(url: string, options: ServeOptions): Promise<void> {
  const { plugins, folder, workers, signal, onNotice } = options;
  const address = readRedisUrl(url);
  const { Worker } = await loadQueueLibraries();
  const registry = await loadPlugins(allBlocks, plugins, folder);
  const vetter = new Vetter(registry, await pluginDigests(registry.definitions));
  const redis = await connect(address);
  const service = new Service(redis, vetter, options);
  const settings = { connection: redis, concurrency: workers, runRetryDelay: 1000, drainDelay: 1, ...locks };
  const refused = new AbortController();
  const endIfRefused = (error: unknown) => isRefusal(error) && refused.abort(refusalOf(address, error));
  const worker = new Worker<Order>(queueName, ({ data }) => service.take(data), settings);
  worker.on('error', endIfRefused).on('failed', (_, error) => endIfRefused(error));
  const showLife = () => redis.status === 'ready' && service.showLife().catch(endIfRefused);
  const signsOfLife = setInterval(showLife, signOfLifeMs);
  void showLife();
  const watchConnection = () =>
    redis.once('reconnecting', () => {
      onNotice(`Redis at ${address.shown} does not answer; waiting for it`);
      redis.once('ready', () => (onNotice('Redis is back'), watchConnection()));
    });
  watchConnection();
  onNotice(`ready: serving ${address.shown} with ${workers} ${workers === 1 ? 'thread' : 'threads'}`);
  if (!signal.aborted) await Promise.race([once(signal, 'abort'), once(refused.signal, 'abort')]);
  clearInterval(signsOfLife);
  await Promise.race([Promise.allSettled([worker.close(true), service.close()]), sleep(farewellMs)]);
  redis.disconnect();
  refused.signal.throwIfAborted();
}
