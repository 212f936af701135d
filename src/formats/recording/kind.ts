import type { Stats } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { hasTableName, isOctaveText } from '../arrays/text-kinds.js';
import { readSpan, statIfThere } from '../iq/files.js';
import { formatFromName } from '../iq/sample-format.js';
import { headBytes, signatureOf } from '../iq/signatures.js';
import { partOf, pathOf } from '../sigmf/names.js';
import type { RecordingOptions } from './types.js';

export type Located =
  | { readonly kind: 'sigmf' | 'wav' | 'array'; readonly path: string }
  | { readonly kind: 'raw'; readonly path: string; readonly bytes?: number; readonly warnings: readonly string[] };

const readable =
  'rxsdr reads raw IQ, SigMF, WAV, .npy, .npz, MAT, HDF5, Octave text, and tables named .csv, .tsv or .txt';

export const hasArrayName = (path: string): boolean => /\.(npy|npz|mat)$/i.test(path);

export const hasWavName = (path: string): boolean => /\.(wav|wave|rf64)$/i.test(path);

async function locateOther(path: string, stats: Stats, format?: string): Promise<Located> {
  if (!stats.isFile()) return { kind: 'raw', path, warnings: [] };
  const refuse = (reason: string) => new InputError(reason, { file: path });
  const head = await readSpan(path, { start: 0, bytes: Math.min(stats.size, headBytes) });
  const { what, kind } = signatureOf(head) ?? {};
  if (kind === 'wav' || (kind === 'array' && !format)) return { kind, path };
  const holdsArrays = hasTableName(path) || isOctaveText(Buffer.from(head).toString('latin1'));
  if (holdsArrays && !format) return { kind: 'array', path };
  if (kind === 'text') throw refuse(`it is text, which no \`format\` makes into samples; ${readable}`);
  if (what && !format) throw refuse(`it is ${what}; ${readable}`);
  if (hasWavName(path) && !format) {
    throw refuse('it has no WAV header, so it is cut off or damaged; if it holds bare samples, set `format`');
  }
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
