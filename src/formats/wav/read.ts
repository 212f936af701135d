import { InputError } from '../../base/errors.js';
import type { Span } from '../iq/files.js';
import { findChunks } from './chunks.js';
import { centerAt, codings, extensible, type NumberType } from './codings.js';

export interface Wav {
  readonly numberType: NumberType;
  /** WAV's own channels, of which I and Q are two. */
  readonly tracks: number;
  readonly sampleRateHz?: number;
  readonly centerHz?: number;
  readonly spans: readonly Span[];
}

type Warn = (message: string) => void;

const compressions: Record<number, string> = { 2: 'ADPCM', 6: 'A-law', 7: 'µ-law', 0x11: 'ADPCM', 0x55: 'MP3' };

function readFormat(fmt: Buffer, file: string, warn: Warn): Omit<Wav, 'spans'> {
  const [stated, tracks, blockBytes, bits] = [0, 2, 12, 14].map((at) => fmt.readUInt16LE(at));
  const tag = stated === extensible && fmt.length >= 26 ? fmt.readUInt16LE(24) : stated;
  if (tracks === 0) throw new InputError('its WAV header is damaged: it has no channels', { file });

  // Samples of 12 or 20 bits fill whole bytes from the top, and so do those of 24 that are given four.
  const bytes = bits === 24 && blockBytes === 4 * tracks ? 4 : Math.ceil(bits / 8);
  const coding = codings.find((known) => known.tag === tag && known.bytes === bytes);
  if (!coding) {
    const what = compressions[tag] ?? `of type ${tag} with ${bits} bits`;
    throw new InputError(`its samples are ${what}; convert it to PCM of 8 to 32 bits, or to float`, { file });
  }
  if (blockBytes !== bytes * tracks) {
    warn(`its header gives a sample time ${blockBytes} bytes, but ${tracks} × ${bits} bits are read, as it also says`);
  }
  const sampleRateHz = fmt.readUInt32LE(4) || undefined;
  if (!sampleRateHz) warn('its header gives no sample rate');
  return { numberType: coding.numberType, tracks, sampleRateHz };
}

/** HDSDR, SDRuno and SpectraVue write a structure, and SDR Console writes XML, in UTF-16 or not. */
function readCenter(auxi: Buffer): number | undefined {
  const text = auxi.toString('latin1').replaceAll('\0', '');
  if (text.slice(0, 8).includes('<?xml')) return Number(/RadioCenterFreq="(\d+)"/.exec(text)?.[1]) || undefined;
  return auxi.length >= centerAt + 4 ? auxi.readUInt32LE(centerAt) || undefined : undefined;
}

/** Finds the samples of a WAV file and what it says of them. No sample is kept. */
export async function openWav(file: string, warn: Warn): Promise<Wav> {
  const { fmt, auxi, data } = await findChunks(file, warn);
  const lacking = !fmt || fmt.length < 16 ? 'fmt' : data.length === 0 ? 'data' : undefined;
  if (!fmt || lacking) {
    throw new InputError(`the WAV file is cut off or damaged: it has no whole \`${lacking}\` chunk`, { file });
  }
  return { ...readFormat(fmt, file, warn), centerHz: auxi && readCenter(auxi), spans: data };
}
