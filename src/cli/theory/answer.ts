import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, messageOf, quote } from '../../base/errors.js';
import { readNumber } from '../../contract/params.js';
import type { LineChartSpec } from '../../report/plots/spec.js';

export interface OutputOptions {
  readonly json?: boolean;
  readonly plot?: string;
}

interface Answer {
  readonly json: unknown;
  readonly heading: string;
  /** The first is the head. */
  readonly rows: readonly (readonly (string | number)[])[];
  readonly chart: () => LineChartSpec;
}

export const equalizerNames = { mrc: 'MRC', zf: 'ZF', lmmse: 'L-MMSE' } as const;
export const decibels = { min: -200, max: 200, unit: 'dB' };

export const evenlySpaced = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** One number, or several. A bare `10,5` could be either, and `readNumber` says so. */
export function readDecibelList(text: string, flag: string): number[] {
  const inside = /^\s*\[(.*)\]\s*$/.exec(text)?.[1];
  if (inside === undefined && /^[-+]?\d+,\d+$/.test(text.trim())) {
    throw new InputError(
      `\`${flag}\` is ${quote(text)}, which is ambiguous; write a list as "[${text}]", and decimals with a point`,
    );
  }
  return (inside ?? text).split(',').map((item) => readNumber(item, flag, decibels));
}

function cellText(cell: string | number): string {
  if (typeof cell === 'string') return cell;
  if (!Number.isFinite(cell)) return cell > 0 ? 'inf' : '-inf';
  if (cell === 0) return '0';
  return Math.abs(cell) < 1e-3 ? cell.toExponential(3) : cell.toPrecision(5);
}

function tableText(rows: Answer['rows']): string {
  const cells = rows.map((row) => row.map(cellText));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const pad = (cell: string, column: number) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]));
  return cells.map((row) => row.map(pad).join('  ')).join('\n');
}

async function savePlot(path: string, spec: LineChartSpec): Promise<void> {
  if (!/\.svg$/i.test(path)) throw new InputError(`\`--plot\` writes SVG, so ${quote(path)} must end in .svg`);
  const svg = (await import('../../report/plots/charts.js')).lineChart(spec);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, svg);
  } catch (error) {
    throw new InputError(`cannot write the plot (${messageOf(error)}); give \`--plot\` another path`, { file: path });
  }
  process.stderr.write(`Wrote ${path}\n`);
}

export async function show({ json, heading, rows, chart }: Answer, options: OutputOptions): Promise<void> {
  if (options.plot !== undefined) await savePlot(options.plot, chart());
  process.stdout.write(options.json ? `${JSON.stringify(json, null, 2)}\n` : `${heading}\n\n${tableText(rows)}\n`);
}
