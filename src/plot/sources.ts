import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { decodeText } from '../base/decode-text.js';
import { InputError, messageOf } from '../base/errors.js';
import { readSheet, type Sheet } from '../formats/csv/sheet.js';
import { isMapping } from '../graph/structure.js';
import type { Results } from '../sweep/results.js';

/** `name` tells its series from those of the others. */
export type Source = { readonly name: string; readonly file?: string } & (
  { readonly results: Results } | { readonly sheet: Sheet }
);

function resultsIn(value: unknown, file?: string): Results {
  if (
    !isMapping(value) ||
    value.format !== 'rxsdr-results' ||
    !Array.isArray(value.points) ||
    !isMapping(value.flowgraph)
  ) {
    throw new InputError('these are not the results of `rxsdr run`; give its --out folder, or what --json printed', {
      file,
    });
  }
  if (value.version === 1) return value as unknown as Results;
  throw new InputError(`these results are of version ${value.version}; upgrade rxsdr to read them`, { file });
}

export async function openSource(given: string | Results, index: number): Promise<Source> {
  if (typeof given !== 'string') return { name: `run ${index + 1}`, results: resultsIn(given) };
  const isFolder = (await stat(given).catch(() => undefined))?.isDirectory();
  const file = isFolder ? join(given, 'results.json') : given;
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(error.code === 'ENOENT' ? 'there is no such file' : `cannot be read: ${error.message}`, {
      file,
    });
  });
  const stem = basename(file, extname(file));
  const name = stem === 'results' ? basename(dirname(resolve(file))) : stem;
  const text = decodeText(bytes);
  if (!/\.json$/i.test(file) && !/^\s*\{/.test(text)) return { name, file, sheet: readSheet(bytes, file) };
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this JSON is damaged: ${messageOf(error)}`, { file });
  }
  return { name, file, results: resultsIn(parsed, file) };
}
