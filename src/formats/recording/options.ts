import { InputError } from '../../base/errors.js';
import { limits } from '../../base/limits.js';
import { param, readNumber, readParam } from '../../contract/params.js';
import { sampleFormats, type SampleFormat } from '../iq/sample-format.js';
import type { Located } from './kind.js';
import type { RecordingOptions } from './types.js';

/** Options as a command line or untyped code gives them. */
export type GivenOptions = Omit<RecordingOptions, 'format' | 'channels'> & { format?: unknown; channels?: unknown };

const formatChoice = param.choice(sampleFormats, { description: 'How samples are stored.' });

export const readFormat = (format: unknown): SampleFormat | undefined =>
  format === undefined ? undefined : (readParam(formatChoice, format, 'format') as SampleFormat);

export function readOptions({ format, channels, ...rest }: GivenOptions): RecordingOptions {
  const range = { integer: true, min: 1, max: limits.antennas } as const;
  return {
    ...rest,
    format: readFormat(format),
    channels: channels === undefined ? undefined : readNumber(channels, 'channels', range),
  };
}

const kindNames = { raw: 'raw IQ', sigmf: 'SigMF', wav: 'WAV', array: 'an array file' };
const foreignOptions = {
  raw: ['variable', 'imaginary', 'antennaAxis', 'member', 'iq'],
  sigmf: ['variable', 'imaginary', 'antennaAxis', 'iq'],
  wav: ['variable', 'imaginary', 'antennaAxis', 'member'],
  array: ['format', 'member'],
} as const;

/** An option that cannot apply shows that the file is not what the user thinks. */
export function checkOptionsApply({ kind, path }: Located, options: RecordingOptions): void {
  const foreign = foreignOptions[kind].find((name) => options[name] !== undefined);
  if (foreign)
    throw new InputError(`\`${foreign}\` does not apply to ${kindNames[kind]}; leave it out`, { file: path });
}
