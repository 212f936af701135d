import type { Command } from 'commander';
import { InputError, isInputError } from '../../base/errors.js';

interface Options {
  readonly format?: string;
  readonly channels?: string;
  readonly member?: string;
  readonly checksum: boolean;
  readonly json?: boolean;
}

/** The readers' remedies name a block's parameters, which are flags here. */
function withFlags(error: unknown): never {
  if (!isInputError(error)) throw error;
  const reason = error.reason
    .replace('`checksum: false`', '`--no-checksum`')
    .replace(/`(format|channels|member)`/g, '`--$1`');
  throw new InputError(reason, error.place);
}

export function inspectCommand(program: Command): void {
  program
    .command('inspect')
    .description('show what is in a recording or data file: SigMF, WAV, raw IQ, NumPy, MAT, Octave, HDF5 or CSV')
    .argument('<file>', 'the file, or - for standard input')
    .option('--format <format>', 'how raw samples are stored, such as cf32_le, ci16_le or cu8')
    .option('--channels <count>', 'interleaved channels of raw samples')
    .option('--member <name>', 'one recording out of a SigMF archive or collection')
    .option('--no-checksum', "skip SigMF's checksums")
    .option('--json', 'print JSON')
    .action(async (file: string, { json, ...given }: Options) => {
      const [{ inspectFile }, { inspectionText }, { blockLinesFor }] = await Promise.all([
        import('../../formats/recording/inspect.js'),
        import('../inspection-text.js'),
        import('../block-lines.js'),
      ]);
      const inspection = await inspectFile(file, given).catch(withFlags);
      for (const warning of inspection.warnings) console.error(`rxsdr: warning: ${warning}`);
      const blockLines = blockLinesFor(inspection, given);
      console.log(
        json ? JSON.stringify({ ...inspection, blockLines }, undefined, 2) : inspectionText(inspection, blockLines),
      );
      const reports =
        'recordings' in inspection ? inspection.recordings : 'variables' in inspection ? [] : [inspection];
      const problem = reports.find((report) => report.problem)?.problem;
      if (problem) throw new InputError(problem, { file });
    });
}
