import type { Command } from 'commander';

interface Options {
  readonly format?: string;
  readonly channels?: string;
  readonly member?: string;
  readonly checksum: boolean;
  readonly json?: boolean;
}

export function inspectCommand(program: Command): void {
  program
    .command('inspect')
    .description('show what is in a recording or data file: SigMF, raw IQ, .npy, .npz or .mat')
    .argument('<file>', 'the file, or - for standard input')
    .option('--format <format>', 'how raw samples are stored, such as cf32_le, ci16_le or cu8')
    .option('--channels <count>', 'interleaved channels of raw samples')
    .option('--member <name>', 'one recording out of a SigMF archive or collection')
    .option('--no-checksum', "skip SigMF's checksums")
    .option('--json', 'print JSON')
    .action(async (file: string, { json, ...given }: Options) => {
      const [{ inspectFile }, { inspectionText }] = await Promise.all([
        import('../../formats/recording/inspect.js'),
        import('../inspection-text.js'),
      ]);
      const inspection = await inspectFile(file, given);
      for (const warning of inspection.warnings) console.error(`warning: ${warning}`);
      console.log(json ? JSON.stringify(inspection, undefined, 2) : inspectionText(inspection));
    });
}
