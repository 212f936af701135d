import { posix } from 'node:path';
import { InputError, quote } from '../../base/errors.js';
import { limits } from '../../base/limits.js';
import { isObject, type JsonObject } from './document.js';
import { checkExtensions } from './metadata.js';
import { partOf, pathOf } from './names.js';
import { within, type Reading } from './pair.js';
import { leadsOutside, sha512Of, type Item, type Store } from './store.js';

interface Stream {
  readonly name: string;
  readonly hash?: string;
}

/** A stream is `{ name, hash }`, or the older `[name, hash]`. */
function readStreams(collection: JsonObject): Stream[] {
  const streams = collection['core:streams'];
  if (!Array.isArray(streams) || streams.length === 0) throw new InputError('`core:streams` lists no recordings');
  if (streams.length > limits.antennas) {
    throw new InputError(`${streams.length} streams are over the limit of ${limits.antennas}`);
  }
  return streams.map((stream: unknown) => {
    const [name, hash]: unknown[] = Array.isArray(stream) ? stream : isObject(stream) ? [stream.name, stream.hash] : [];
    if (typeof name !== 'string' || /\p{Cc}/u.test(name)) {
      throw new InputError(`each of \`core:streams\` needs a name and a hash, and ${quote(stream)} has no usable name`);
    }
    return { name, hash: typeof hash === 'string' && hash ? hash.toLowerCase() : undefined };
  });
}

/** In an archive the recordings may have folders of their own. */
async function findMeta(index: Item, name: string, store: Store): Promise<Item | undefined> {
  const wanted = pathOf(name, 'meta');
  const beside = await store.find(posix.join(posix.dirname(index.key), wanted), true);
  const elsewhere = store.keys?.filter((key) => `/${key}`.endsWith(`/${wanted}`));
  return beside ?? (elsewhere?.length === 1 ? store.find(elsewhere[0]) : undefined);
}

async function hashedPart(meta: Item, hash: string, store: Store): Promise<'meta' | 'data' | undefined> {
  if ((await sha512Of(meta)) === hash) return 'meta';
  const data = await store.find(pathOf(meta.key, 'data'));
  return data && (await sha512Of(data)) === hash ? 'data' : undefined;
}

async function findStream(index: Item, { name, hash }: Stream, reading: Reading): Promise<Item> {
  const warn = (message: string) => reading.warn(index.name, message);
  const refuse = (reason: string) => new InputError(`the stream ${quote(name)} ${reason}`, { file: index.name });
  // A path that leaves the folder is never followed. A file of that name inside it will do, if the hash proves it.
  const outside = leadsOutside(name);
  const meta = await findMeta(index, outside ? name.replace(/^.*[/\\]/s, '') : name, reading.store);
  const hashed = meta && hash && (reading.checksum || outside) && (await hashedPart(meta, hash, reading.store));
  if (outside && !hashed) throw refuse("leads outside the collection's folder; put it inside, and name it bare");
  if (!meta) throw refuse(`is missing: there is no ${reading.store.nameOf(pathOf(name, 'meta'))}`);
  if (hash && reading.checksum && !hashed) {
    throw refuse(
      'has a checksum that does not match its metadata file, which was changed or damaged; ' +
        'copy it again, or set `checksum: false` to read it as it is',
    );
  }
  if (outside) warn(`the path ${quote(name)} leads outside the folder; ${meta.name} has its hash and is read instead`);
  else if (partOf(name)) warn('the name of a stream should have no extension');
  if (!hash) warn('a stream has no hash, so it cannot be checked');
  if (hashed === 'data') warn("a stream's hash should be that of its metadata file, and is that of its data file");
  return meta;
}

/** The metadata files of a collection, in its order. */
export async function listCollection(index: Item, document: JsonObject, reading: Reading): Promise<Item[]> {
  const { collection } = document;
  const warn = (message: string) => reading.warn(index.name, message);
  const streams = within(index.name, () => {
    if (!isObject(collection)) throw new InputError('it has no `collection` object, so it is not a SigMF collection');
    checkExtensions(collection['core:extensions'], warn);
    return readStreams(collection);
  });
  if (partOf(index.key) !== 'collection') warn('it is a collection, so its name should end in .sigmf-collection');
  const metas = [];
  for (const stream of streams) metas.push(await findStream(index, stream, reading));
  return metas;
}
