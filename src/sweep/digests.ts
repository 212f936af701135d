// Fingerprints of what a flowgraph names but does not hold: data files and plugins.
import { createHash } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import type { Definition } from '../contract/definition.js';

const pieceBytes = 2 ** 20;
/** A file of more pieces is sampled at this many even steps. */
const mostPieces = 1024;

const known = new Map<string, { readonly stamp: string; readonly digest: Promise<string> }>();

async function digestPieces(path: string, size: number): Promise<string> {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(pieceBytes);
  const step = Math.max(pieceBytes, Math.floor((size - pieceBytes) / (mostPieces - 1)));
  const file = await open(path);
  try {
    for (let position = 0; position < size; position += step) {
      const { bytesRead } = await file.read(buffer, 0, pieceBytes, position);
      hash.update(buffer.subarray(0, bytesRead));
    }
  } finally {
    await file.close();
  }
  return `${size}:${hash.digest('hex')}`;
}

/** `none` for anything but a regular file. */
export async function fileDigest(path: string): Promise<string> {
  const stats = path === '-' ? undefined : await stat(path).catch(() => undefined);
  if (!stats?.isFile()) return 'none';
  const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
  if (known.get(path)?.stamp !== stamp) known.set(path, { stamp, digest: digestPieces(path, stats.size) });
  return known.get(path)!.digest;
}

/** For each block type that a plugin brought, the digest of that plugin's entry file. */
export async function pluginDigests(definitions: readonly Definition[]): Promise<Record<string, string>> {
  const digests = new Map<string, string>();
  for (const { type, pluginFile } of definitions) if (pluginFile) digests.set(type, await fileDigest(pluginFile));
  return Object.fromEntries(digests);
}
