import { Option, type Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { readNumber } from '../../contract/params.js';
import type { Crossing, PlotOptions, Plotted } from '../../plot/options.js';
import { collect } from '../flowgraph-flags.js';

interface Flags extends Omit<PlotOptions, 'labels'> {
  readonly label?: readonly string[];
  readonly linear?: boolean;
  readonly json?: boolean;
}

const numeric = (flag: string, description: string) =>
  new Option(`${flag} <number>`, description).argParser((text) => readNumber(text, flag));

async function crossingsText({ metric, axis, reference, crossings }: Plotted, level: number): Promise<string> {
  const { aligned } = await import('../../report/table.js');
  const digits = (value?: number | null) =>
    typeof value === 'number' ? (Math.abs(value) >= 1 ? value.toFixed(2) : value.toPrecision(3)) : '';
  const rowOf = ({ series, x, interval, gainDb, note = '' }: Crossing) => [
    series,
    digits(x),
    interval?.map((end) => digits(end) || '?').join(' .. ') ?? '',
    gainDb === undefined ? '' : `${gainDb.toFixed(2)} dB`,
    note,
  ];
  const gain = crossings.some(({ gainDb }) => gainDb !== undefined) ? `gain over ${reference}` : '';
  return aligned([[`${metric} = ${level}`, axis, '95% interval', gain, ''], ...crossings.map(rowOf)], [0, 4]).join(
    '\n',
  );
}

export function plotCommand(program: Command): void {
  program
    .command('plot')
    .description('draw one figure from saved results, and read off where its curves cross a level')
    .argument('<results...>', "runs' --out folders or JSON files, and CSV files of other curves")
    .option('--out <file>', 'the figure: .svg, .pdf, .png or pgfplots .tex')
    .option('--metric <name>', 'what to draw, such as ber or SINK.bler (default: the leading rate)')
    .option('--x <parameter>', 'the swept parameter; snrDb and ebN0Db are worked out from each other')
    .option('--series <names>', 'draw only these, in this order; repeatable', collect)
    .option('--label <text>', 'a legend entry, as SERIES=TEXT or in the order of the series; repeatable', collect)
    .option('--columns <x,y>', "a CSV file's columns, where their names do not tell", (text) => text.split(','))
    .addOption(numeric('--at', 'print where each series crosses this level'))
    .option('--reference <series>', 'count gains over this series (default: the first that crosses)')
    .option('--json', 'print the crossings as JSON')
    .option('--title <text>', 'above the figure')
    .option('--x-label <text>', 'under the x axis')
    .option('--y-label <text>', 'beside the y axis')
    .addOption(numeric('--x-min', "the x axis's left end"))
    .addOption(numeric('--x-max', 'its right end'))
    .addOption(numeric('--y-min', "the y axis's lower end"))
    .addOption(numeric('--y-max', 'its upper end'))
    .option('--log', 'a logarithmic y axis')
    .addOption(new Option('--linear', 'a linear y axis').conflicts('log'))
    .addOption(numeric('--width', 'in inches (default: 3.5)'))
    .addOption(numeric('--height', 'in inches, without the legend (default: 0.75 of the width)'))
    .option('--grey', 'no colour')
    .addOption(new Option('--gray').hideHelp().implies({ grey: true }))
    .option('--no-theory', 'leave the theory out')
    .action(async (sources: string[], { label: labels, linear, json, ...flags }: Flags) => {
      if (flags.out === undefined && flags.at === undefined)
        throw new InputError('give --out for a figure, or --at for crossings');
      const { plotResults } = await import('../../plot/plot-results.js');
      const plotted = await plotResults(sources, { ...flags, labels, log: linear ? false : flags.log });
      for (const warning of plotted.warnings) console.error(`rxsdr: warning: ${warning}`);
      if (json) console.log(JSON.stringify(plotted, null, 2));
      else if (flags.at !== undefined) console.log(await crossingsText(plotted, flags.at));
      if (flags.out !== undefined) console.error(`Wrote ${flags.out}`);
    });
}
