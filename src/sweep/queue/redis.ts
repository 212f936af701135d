import { isIP } from 'node:net';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../../base/errors.js';
import { queueName } from './protocol.js';

export interface RedisAddress {
  readonly url: string;
  /** Without user and password. */
  readonly shown: string;
}

const connectMs = 5000;
const retryMs = 500;

/** Its message does not repeat the text, which may hold a password. */
export function readRedisUrl(text: string): RedisAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isSound = url && /^rediss?:$/.test(url.protocol) && url.hostname && /^(\/\d*)?$/.test(url.pathname);
  if (!isSound || url.hash || url.search.includes('@') || /%(?![\da-f]{2})/i.test(text)) {
    throw new InputError(
      '--queue takes a URL like redis://HOST:PORT or redis://:PASSWORD@HOST:PORT/DB; in a password, write / ? # % as %2F %3F %23 %25',
    );
  }
  // `href` has the scheme in lower case, which is the only spelling that ioredis takes for TLS.
  return { url: url.href, shown: `${url.protocol}//${url.host}${url.pathname}` };
}

/** Why Redis failed, without the password, which a server may echo. */
export function redisFailure({ url }: RedisAddress, error: unknown): string {
  const { password, searchParams } = new URL(url);
  const secrets = [password, unescape(password), searchParams.get('password') ?? ''].filter(Boolean);
  const reason = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  return secrets.reduce((text, secret) => text.replaceAll(secret, '***'), reason);
}

export async function loadQueueLibraries() {
  try {
    const [{ Queue, Worker }, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]);
    return { Queue, Worker, Redis };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new InputError('--queue needs two optional packages; install them beside rxsdr: npm install bullmq ioredis');
  }
}

/** Redis said no, and will again. */
export const isRefusal = (error: unknown): boolean =>
  error instanceof Error && error.name === 'ReplyError' && !/^(LOADING|NOSCRIPT)/.test(error.message);

const rights = `the keys ~rxsdr:* ~bull:${queueName}:* and the commands +@all -@dangerous +info`;

export function refusalOf(address: RedisAddress, error: unknown): Error {
  const reason = redisFailure(address, error);
  const remedy = /NOPERM|permissions|can't (run|access)/.test(reason) ? `; its user needs ${rights}` : '';
  return new Error(`Redis at ${address.shown} refused a command: ${reason}${remedy}`);
}

/** BullMQ would try again without end, and without a word. */
async function checkRights(redis: Redis, address: RedisAddress): Promise<void> {
  const keys = ['rxsdr:rights', `bull:${queueName}:rights`];
  try {
    await Promise.all([redis.info('server'), redis.eval("return redis.call('del', unpack(KEYS))", 2, ...keys)]);
  } catch (error) {
    if (!isRefusal(error)) return;
    redis.disconnect();
    throw refusalOf(address, error);
  }
}

/** Node.js sends no server name unless it is told one, and hosted servers choose their certificate by it. */
function tlsOf({ url }: RedisAddress) {
  const { protocol, hostname } = new URL(url);
  return protocol === 'rediss:' && { tls: isIP(hostname.replace(/^\[|\]$/g, '')) ? {} : { servername: hostname } };
}

/** Fails at once if Redis is not there. Later it reconnects by itself, and commands wait for that. */
export async function connect(address: RedisAddress): Promise<Redis> {
  const { Redis } = await loadQueueLibraries();
  const redis = new Redis(address.url, {
    maxRetriesPerRequest: null,
    retryStrategy: () => retryMs,
    disconnectTimeout: 100,
    ...tlsOf(address),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      redis.once('ready', resolve).on('error', reject);
      timer = setTimeout(() => reject(new Error(`no answer in ${connectMs / 1000} s`)), connectMs);
    });
  } catch (error) {
    redis.disconnect();
    const reason = redisFailure(address, error);
    throw new Error(
      `cannot reach Redis at ${address.shown} (${reason}); check that it runs, and its address and password`,
    );
  } finally {
    clearTimeout(timer);
  }
  await checkRights(redis, address);
  return redis;
}
