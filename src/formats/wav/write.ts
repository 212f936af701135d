import { open, stat } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { InputError } from '../../base/errors.js';
import { isComplex, sampleBytes, type Layout, type StoredFormat } from '../iq/sample-format.js';
import type { Outlet } from '../iq/sample-writer.js';
import type { Tuning, TuningLog } from '../iq/tuning.js';
import { unknownLength } from './chunks.js';
import { centerAt, codings, extensible, float } from './codings.js';

const ds64Bytes = 28;
const auxiBytes = 164;
/** What follows the tag in an extensible header's type of samples. */
const typeSuffix = Buffer.from('000000001000800000aa00389b71', 'hex');

/** Throws for a format that WAV cannot hold. */
export function codingOf(format: StoredFormat) {
  const coding = codings.find(({ numberType }) => numberType === format.slice(1));
  if (coding) return coding;
  const known = codings.map(({ numberType }) => format[0] + numberType).join(', ');
  throw new InputError(`WAV cannot hold ${format}; set \`format\` to one of ${known}`);
}

/** Little-endian integers, each with its number of bytes. */
function integers(...fields: readonly (readonly [value: number, bytes: number])[]): Buffer {
  const bytesOf = (value: number, length: number) =>
    Array.from({ length }, (_, i) => Math.floor(value / 256 ** i) % 256);
  return Buffer.from(fields.flatMap(([value, length]) => bytesOf(value, length)));
}

const chunk = (name: string, body: Buffer, length = body.length) =>
  Buffer.concat([Buffer.from(name), integers([length, 4]), body]);

/** All that stands before the samples. Its length does not depend on `dataBytes`, so it can be rewritten in place. */
export function wavHeader({ format, channels }: Layout, { sampleRateHz = 0, centerHz }: Tuning, dataBytes?: number) {
  const { tag, bytes } = codingOf(format);
  const tracks = channels * (isComplex(format) ? 2 : 1);
  const stride = tracks * bytes;
  const samples = (dataBytes ?? 0) / stride;
  const byteRate = Math.min(sampleRateHz * stride, unknownLength);
  const layout = integers([tracks, 2], [sampleRateHz, 4], [byteRate, 4], [stride, 2], [8 * bytes, 2]);
  const fmt =
    tracks > 2
      ? [integers([extensible, 2]), layout, integers([22, 2], [8 * bytes, 2], [0, 4], [tag, 2]), typeSuffix]
      : [integers([tag, 2]), layout, Buffer.alloc(tag === float ? 2 : 0)];
  const chunks = [chunk('fmt ', Buffer.concat(fmt))];
  if (tag === float) chunks.push(chunk('fact', integers([Math.min(samples, unknownLength), 4])));
  if (centerHz) {
    chunks.push(
      chunk('auxi', Buffer.concat([Buffer.alloc(centerAt), integers([centerHz, 4], [sampleRateHz, 4])], auxiBytes)),
    );
  }

  const facts = Buffer.concat(chunks);
  const riffBytes = 4 + (8 + ds64Bytes) + facts.length + 8 + 2 * Math.ceil((dataBytes ?? 0) / 2);
  const isLong = riffBytes >= unknownLength;
  const [riffLength, dataLength] =
    isLong || dataBytes === undefined ? [unknownLength, unknownLength] : [riffBytes, dataBytes];
  // A short file keeps the place of RF64's lengths free.
  const lengths = isLong
    ? chunk('ds64', integers([riffBytes, 8], [dataBytes!, 8], [samples, 8], [0, 4]))
    : chunk('JUNK', Buffer.alloc(ds64Bytes));
  const start = chunk(isLong ? 'RF64' : 'RIFF', Buffer.from('WAVE'), riffLength);
  return Buffer.concat([start, lengths, facts, chunk('data', Buffer.alloc(0), dataLength)]);
}

/** WAV has 32 bits for each, in whole hertz. */
function storable({ sampleRateHz, centers: [{ centerHz }] }: TuningLog, warn?: (message: string) => void): Tuning {
  const fits = (hertz: number) => hertz >= 0.5 && hertz < unknownLength;
  if (sampleRateHz === undefined)
    throw new InputError('WAV needs a sample rate, and the frames have none; set `sampleRateHz`');
  if (!fits(sampleRateHz)) throw new InputError(`WAV cannot hold a sample rate of ${sampleRateHz} Hz; write SigMF`);
  const rate = Math.round(sampleRateHz);
  if (Math.abs(rate / sampleRateHz - 1) > 1e-9) warn?.(`WAV holds the sample rate of ${sampleRateHz} Hz as ${rate} Hz`);
  if (centerHz && !fits(centerHz)) warn?.(`WAV cannot hold a centre frequency of ${centerHz} Hz, but SigMF can`);
  return { sampleRateHz: rate, centerHz: centerHz && fits(centerHz) ? Math.round(centerHz) : undefined };
}

/** Writes WAV, or RF64 past 4 GiB. The header says at first that the length is unknown, so a killed run's file opens. */
export function wavOutlet(
  path: string,
  format: StoredFormat,
  log: TuningLog,
  create: (file: string) => Promise<Writable>,
  warn?: (message: string) => void,
): Outlet {
  let header: (dataBytes?: number) => Buffer;
  let bytes = 0;
  return {
    name: path,
    async open(channels) {
      const tuning = storable(log, warn);
      if (sampleBytes({ format, channels }) > 0xffff)
        throw new InputError(`WAV cannot hold ${channels} channels of ${format}`);
      header = (dataBytes) => wavHeader({ format, channels }, tuning, dataBytes);
      const stream = await create(path);
      stream.write(header());
      return stream;
    },
    observe: (piece) => void (bytes += piece.length),
    async finish() {
      if (log.centers.length > 1) warn?.('the centre frequency changed, and WAV holds only the first; SigMF holds all');
      if (!(await stat(path)).isFile()) return;
      const [handle, whole] = [await open(path, 'r+'), header(bytes)];
      try {
        if (bytes % 2) await handle.write(Buffer.alloc(1), 0, 1, whole.length + bytes);
        await handle.write(whole, 0, whole.length, 0);
      } finally {
        await handle.close();
      }
    },
  };
}
