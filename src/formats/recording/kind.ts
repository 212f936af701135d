import type { Stats } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { readSpan, statIfThere } from '../iq/files.js';
import { formatFromName } from '../iq/sample-format.js';
import { partOf, pathOf } from '../sigmf/names.js';
import type { RecordingOptions } from './types.js';

export type Located =
  | { readonly kind: 'sigmf' | 'array'; readonly path: string }
  | { readonly kind: 'raw'; readonly path: string; readonly bytes?: number; readonly warnings: readonly string[] };

export const hasArrayName = (path: string): boolean => /\.(npy|npz|mat)$/i.test(path);

/** Files that are not bare samples, by how they start. */
const signatures: readonly (readonly [start: RegExp, what: string, isArray?: true])[] = [
  [/^\x93NUMPY/, 'a .npy file', true],
  [/^MATLAB \d/, 'a MAT file', true],
  [/^(RIFF|RF64)....WAVE/s, 'a WAV file'],
  [/^\x89HDF/, 'a plain HDF5 file'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer'],
];

async function locateOther(path: string, stats: Stats, format?: string): Promise<Located> {
  if (!stats.isFile()) return { kind: 'raw', path, warnings: [] };
  const head = (await readSpan(path, { start: 0, bytes: Math.min(stats.size, 32) })).toString('latin1');
  const [, what, isArray] = signatures.find(([start]) => start.test(head)) ?? [];
  if (isArray && !format) return { kind: 'array', path };
  if (what && !format) throw new InputError(`it is ${what}, not raw IQ, SigMF, .npy, .npz or MAT`, { file: path });
  const warnings = what ? [`${path} looks like ${what}, whose header is read as samples since \`format\` is set`] : [];
  return { kind: 'raw', path, bytes: stats.size, warnings };
}

/** Decides how a path is read. */
export async function locate(path: string, { format }: RecordingOptions): Promise<Located> {
  if (path === '-') return { kind: 'raw', path, warnings: [] };
  const stats = await statIfThere(path);
  const part = partOf(path);
  const hasMetadata = !stats || part === 'data' ? await statIfThere(pathOf(path, 'meta')) : undefined;
  // Either half of a pair, or their common stem, stands for the recording.
  if (hasMetadata && (part === 'data' || (!part && !formatFromName(path)))) return { kind: 'sigmf', path };
  if (!stats) throw new InputError('there is no such file; check the path', { file: path });
  if (stats.isDirectory()) throw new InputError('it is a folder; name a file in it', { file: path });
  if (/\.sigmf\.(gz|xz|zip|bz2|zst)$/i.test(path)) {
    throw new InputError('the archive is compressed; unpack it first', { file: path });
  }
  if (part && !(part === 'data' && format)) return { kind: 'sigmf', path };
  return hasArrayName(path) ? { kind: 'array', path } : locateOther(path, stats, format);
}
