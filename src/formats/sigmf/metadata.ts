// Reads a recording's metadata. A fault that leaves the samples in doubt is an error; any other is a warning.
import { InputError, quote } from '../../base/errors.js';
import { limits } from '../../base/limits.js';
import { isSampleFormat, type Layout, type SampleFormat } from '../iq/sample-format.js';
import { CoreFields, type Warn } from './core-fields.js';
import { isObject, type JsonObject } from './document.js';

export interface Capture {
  /** Counted from the first sample of the data file. */
  readonly sampleStart: number;
  readonly headerBytes: number;
  readonly frequencyHz?: number;
  readonly datetime?: string;
  /** Samples that the recorder lost just before this one, by `core:global_index`; negative if that steps back. */
  readonly gap?: number;
}

export interface Annotation {
  /** Counted from the first sample of the data file. */
  readonly sampleStart: number;
  readonly sampleCount?: number;
  readonly label?: string;
}

export interface Metadata extends Layout {
  readonly format: SampleFormat;
  readonly version?: string;
  readonly description?: string;
  readonly author?: string;
  readonly hardware?: string;
  readonly license?: string;
  readonly sampleRateHz?: number;
  readonly sha512?: string;
  /** The data file's name, if it is not the usual one. */
  readonly dataset?: string;
  readonly metadataOnly: boolean;
  readonly trailingBytes: number;
  /** In order, and at least one. */
  readonly captures: readonly Capture[];
  readonly annotations: readonly Annotation[];
}

const isIndex = (value: number) => Number.isInteger(value) && value >= 0;

function readDatatype(stated: unknown, given: SampleFormat | undefined, warn: Warn): SampleFormat {
  if (isSampleFormat(stated)) return stated;
  if (stated === undefined) throw new InputError('`global` lacks `core:datatype`, which says how samples are stored');
  const name = typeof stated === 'string' ? stated : '';
  const single = name.replace(/(?<=8)_[lb]e$/, '');
  const format = isSampleFormat(single) ? single : given?.slice(0, -3) === name && given.includes('_') && given;
  if (format) {
    warn(`\`core:datatype\` should be ${format}, not ${name}`);
    return format;
  }
  throw new InputError(
    isSampleFormat(`${name}_le`)
      ? `\`core:datatype\` ${name} has no byte order; set \`format\` to ${name}_le (the usual) or ${name}_be`
      : `\`core:datatype\` ${quote(stated)} is not a SigMF datatype, such as cf32_le, ci16_le or cu8`,
  );
}

/** No extension is implemented, so each must be optional. */
export function checkExtensions(stated: unknown, warn: Warn): void {
  let extensions = stated ?? [];
  if (isObject(extensions)) {
    warn('`core:extensions` should be a list; this is the form from before SigMF 1.0');
    extensions = Object.entries(extensions).map(([name, version]) => ({ name, optional: version === 'optional' }));
  }
  if (!Array.isArray(extensions)) return warn('`core:extensions` should be a list, and is ignored');
  for (const extension of extensions) {
    if (!isObject(extension) || typeof extension.optional !== 'boolean') {
      warn('an entry of `core:extensions` does not say whether it is optional, and is ignored');
    } else if (!extension.optional) {
      throw new InputError(
        `it requires the extension ${quote(extension.name)}, which rxsdr does not support; ` +
          'if the samples can be read without it, mark it `"optional": true`',
      );
    }
  }
}

function readSegments(document: JsonObject, key: string, warn: Warn): CoreFields[] {
  let list = document[key];
  if (isObject(list)) list = [list];
  if (list !== document[key] || !Array.isArray(list)) warn(`\`${key}\` should be a list`);
  const items: unknown[] = Array.isArray(list) ? list : [];
  if (!items.every(isObject)) warn(`\`${key}\` has entries that are not objects, which are ignored`);
  return items.filter(isObject).map((fields) => new CoreFields(fields, warn));
}

/** A global index counts the samples that the radio made, recorded or not. */
function withGaps(captures: readonly (Capture & { readonly globalIndex?: number })[]): Capture[] {
  let unrecorded = 0;
  return captures.map(({ globalIndex, ...capture }, i) => {
    const gap = globalIndex === undefined ? 0 : globalIndex - capture.sampleStart - unrecorded;
    unrecorded += gap;
    return i > 0 && gap !== 0 ? { ...capture, gap } : capture;
  });
}

function readCaptures(document: JsonObject, warn: Warn): Capture[] {
  const segments = readSegments(document, 'captures', warn);
  const hasHeaders = segments.some((fields) => fields.count('header_bytes', 0) > 0);
  const captures = segments.map((fields) => {
    if (fields.get('sample_start') === undefined) {
      if (hasHeaders && segments.length > 1) throw new InputError('a capture lacks `core:sample_start`');
      warn('a capture lacks `core:sample_start`, and is taken to start at 0');
    }
    const datetime = fields.text('datetime');
    if (datetime !== undefined && !/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/.test(datetime)) {
      warn('`core:datetime` should be UTC in the form 2024-05-17T12:00:00Z');
    }
    return {
      sampleStart: hasHeaders ? fields.count('sample_start', 0) : (fields.number('sample_start', isIndex) ?? 0),
      headerBytes: fields.count('header_bytes', 0),
      frequencyHz: fields.number('frequency'),
      datetime,
      globalIndex: fields.number('global_index', isIndex),
    };
  });
  if (captures.some((capture, i) => i > 0 && capture.sampleStart < captures[i - 1].sampleStart)) {
    warn('`captures` should be in the order of `core:sample_start`');
  }
  return withGaps(captures.toSorted((a, b) => a.sampleStart - b.sampleStart));
}

function readAnnotations(document: JsonObject, warn: Warn): Annotation[] {
  return readSegments(document, 'annotations', warn).map((fields) => ({
    sampleStart: fields.number('sample_start', isIndex) ?? 0,
    sampleCount: fields.number('sample_count', isIndex),
    label: fields.text('label') ?? fields.text('comment'),
  }));
}

/** `core:offset` is the index of the file's first sample. Some writers count from 0 all the same. */
function fromOffset<T extends { readonly sampleStart: number }>(segments: T[], offset: number, warn: Warn): T[] {
  if (segments.every(({ sampleStart }) => sampleStart >= offset)) {
    return segments.map((segment) => ({ ...segment, sampleStart: segment.sampleStart - offset }));
  }
  warn('a `core:sample_start` is below `core:offset`, so they are counted from the start of the data file');
  return segments;
}

function readChecksum(global: CoreFields, warn: Warn): string | undefined {
  const stated = global.text('sha512');
  if (stated === '') return void warn('`core:sha512` is empty, so the data cannot be checked');
  return stated?.toLowerCase();
}

/** `format` settles the byte order of a datatype that lacks one. */
export function readMetadata(document: JsonObject, format: SampleFormat | undefined, warn: Warn): Metadata {
  if (!isObject(document.global)) throw new InputError('it has no `global` object, so it is not SigMF metadata');
  const global = new CoreFields(document.global, warn);
  checkExtensions(global.get('extensions'), warn);

  const version = global.text('version');
  if (version === undefined) warn('`global` lacks `core:version`');
  else if (!/^v?[01]\./.test(version)) warn(`its version is ${quote(version)}, and it is read as SigMF 1`);

  const channels = global.count('num_channels', 1);
  if (channels > limits.antennas) throw new InputError(`${channels} channels are over the limit of ${limits.antennas}`);
  const dataset = global.get('dataset');
  if (dataset !== undefined && typeof dataset !== 'string') {
    throw new InputError(`\`core:dataset\` must be a file name, not ${quote(dataset)}`);
  }

  const offset = global.number('offset', isIndex) ?? 0;
  const captures = fromOffset(readCaptures(document, warn), offset, warn);
  return {
    format: readDatatype(global.get('datatype'), format, warn),
    channels,
    version,
    description: global.text('description'),
    author: global.text('author'),
    hardware: global.text('hw'),
    license: global.text('license'),
    sampleRateHz: global.number('sample_rate', (rate) => rate > 0 && rate < Infinity),
    sha512: readChecksum(global, warn),
    dataset: dataset || undefined,
    metadataOnly: global.get('metadata_only') === true,
    trailingBytes: global.count('trailing_bytes', 0),
    captures: captures.length > 0 ? captures : [{ sampleStart: 0, headerBytes: 0 }],
    annotations: fromOffset(readAnnotations(document, warn), offset, warn),
  };
}
