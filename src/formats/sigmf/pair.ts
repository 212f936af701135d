// One SigMF recording: its metadata and the data file that goes with it.
import { posix } from 'node:path';
import { InputError, isInputError, quote } from '../../base/errors.js';
import { bytesOf, type Dataset } from '../iq/dataset.js';
import type { Span } from '../iq/files.js';
import { sampleBytes, type SampleFormat } from '../iq/sample-format.js';
import type { JsonObject } from './document.js';
import { readMetadata, type Metadata } from './metadata.js';
import { pathOf } from './names.js';
import { leadsOutside, sha512Of, type Item, type Store } from './store.js';

export interface Pair {
  readonly meta: Item;
  readonly metadata: Metadata;
  /** Absent if the metadata says that it comes alone, or if there is a `problem`. */
  readonly dataset?: Dataset;
  /** Says which data file is missing, if the reading allows that. */
  readonly problem?: string;
}

export interface Reading {
  readonly store: Store;
  readonly format?: SampleFormat;
  readonly checksum: boolean;
  readonly allowMissingData?: boolean;
  readonly warn: (file: string, message: string) => void;
}

/** Runs `task`, and puts the file's name on a fault that has none. */
export function within<T>(file: string, task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw isInputError(error) && !error.place.file ? new InputError(error.reason, { file }) : error;
  }
}

/** What is left of the data file without each capture's header and the trailing bytes. */
function sampleSpans(metadata: Metadata, data: Span): Span[] {
  const end = data.bytes - metadata.trailingBytes;
  const spans: Span[] = [];
  let [from, headers] = [0, 0];
  for (const { sampleStart, headerBytes } of metadata.captures) {
    if (headerBytes === 0) continue;
    const headerAt = sampleStart * sampleBytes(metadata) + headers;
    spans.push({ start: data.start + from, bytes: headerAt - from });
    headers += headerBytes;
    from = headerAt + headerBytes;
  }
  if (from > end) {
    throw new InputError(
      `it has ${data.bytes} bytes, but \`core:header_bytes\` and \`core:trailing_bytes\` call for at least ` +
        `${from + metadata.trailingBytes}: it is truncated, or they are wrong`,
    );
  }
  return [...spans, { start: data.start + from, bytes: end - from }];
}

function dataKey(meta: Item, { dataset }: Metadata): string {
  if (dataset !== undefined && (/[/\\]/.test(dataset) || leadsOutside(dataset))) {
    throw new InputError(
      `\`core:dataset\` is ${quote(dataset)}, but must be a bare file name: a path could lead outside the folder`,
      { file: meta.name },
    );
  }
  return dataset === undefined ? pathOf(meta.key, 'data') : posix.join(posix.dirname(meta.key), dataset);
}

function reportGaps({ captures }: Metadata, warn: (message: string) => void): void {
  const gaps = captures.flatMap(({ gap = 0, sampleStart }) => (gap > 0 ? { gap, sampleStart } : []));
  const back = captures.find(({ gap = 0 }) => gap < 0);
  if (back) warn(`\`core:global_index\` steps back at sample ${back.sampleStart}, so the samples are not one stream`);
  if (gaps.length === 0) return;
  const missing = gaps.reduce((sum, { gap }) => sum + gap, 0);
  const where = `${gaps.length > 1 ? `${gaps.length} gaps, the first` : 'a gap'} at sample ${gaps[0].sampleStart}`;
  warn(`\`core:global_index\` shows ${missing} samples missing, in ${where}; the rest is read as one stream`);
}

export async function openPair(meta: Item, document: JsonObject, reading: Reading): Promise<Pair> {
  const warn = (message: string) => reading.warn(meta.name, message);
  const metadata = within(meta.name, () => readMetadata(document, reading.format, warn));
  reportGaps(metadata, warn);
  const key = dataKey(meta, metadata);
  const data = await reading.store.find(key, metadata.dataset !== undefined);
  if (!data) {
    if (metadata.metadataOnly) return { meta, metadata };
    const problem = `its data file ${reading.store.nameOf(key)} is missing; put it beside the metadata`;
    if (reading.allowMissingData) return { meta, metadata, problem };
    throw new InputError(problem, { file: meta.name });
  }

  const spans = within(data.name, () => sampleSpans(metadata, data));
  const samples = bytesOf(spans) / sampleBytes(metadata);
  if (reading.checksum && metadata.sha512 && (await sha512Of(data)) !== metadata.sha512) {
    const cause = Number.isInteger(samples) ? 'damaged or changed' : 'truncated, as its last sample is cut off';
    throw new InputError(
      `its checksum does not match \`core:sha512\`: the file is ${cause}; ` +
        'copy it again, or set `checksum: false` to read it as it is',
      { file: data.name },
    );
  }
  if (metadata.captures.some(({ sampleStart }) => sampleStart > 0 && sampleStart >= samples)) {
    warn(`a capture's \`core:sample_start\` is past the end of the data, which has ${Math.floor(samples)} samples`);
  }
  if (metadata.annotations.some(({ sampleStart, sampleCount = 0 }) => sampleStart + sampleCount > samples)) {
    warn(`an annotation reaches past the end of the data, which has ${Math.floor(samples)} samples`);
  }
  const { format, channels } = metadata;
  return { meta, metadata, dataset: { name: data.name, file: data.file, format, channels, spans } };
}
