import { toDb } from '../frames/frame.js';
import type { Inspection, Levels, SamplesReport, VariableReport } from '../formats/recording/inspect.js';

type Row = readonly (string | undefined)[];

const kindNames: Record<Inspection['kind'], string> = {
  raw: 'raw IQ',
  wav: 'WAV file',
  sigmf: 'SigMF recording',
  'sigmf-collection': 'SigMF collection',
  'sigmf-archive': 'SigMF archive',
  hdf5: 'HDF5 file',
  csv: 'table of numbers',
  'mat-octave': 'Octave text file',
  npy: 'NumPy array',
  npz: 'NumPy archive',
  'mat-v4': 'MAT file, version 4',
  'mat-v5': 'MAT file, version 5',
  'mat-v7': 'MAT file, version 7',
  'mat-v7.3': 'MAT file, version 7.3',
};

const listedSegments = 10;

/** Text from a file must not steer the terminal. */
const printable = (text: string) => text.replace(/\p{Cc}+/gu, ' ');
const rounded = (value: number) => (+value.toPrecision(4)).toString().replace(/^0\.0000.*/, value.toExponential(3));

function hertz(value: number): string {
  const step = Math.min(3, Math.max(0, Math.floor(Math.log10(Math.abs(value)) / 3)));
  return `${+(value / 1000 ** step).toPrecision(12)} ${['', 'k', 'M', 'G'][step]}Hz`;
}

function power({ meanPower }: Levels): string | undefined {
  if (meanPower === undefined) return undefined;
  return meanPower === 0 ? '0' : `${rounded(meanPower)} (${toDb(meanPower).toFixed(1)} dB)`;
}

function table(rows: readonly Row[]): string[] {
  const cells = rows.map((row) => row.map((cell = '') => printable(cell)));
  const widths: number[] = [];
  for (const row of cells) row.slice(0, -1).forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  return cells.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join('  ')}`.trimEnd());
}

function segmentRows<T>(title: string, segments: readonly T[] = [], describe: (segment: T) => unknown[]): Row[] {
  const lines = segments.slice(0, listedSegments).map((segment) => describe(segment).filter(Boolean).join(', '));
  if (segments.length > lines.length) lines.push(`and ${segments.length - lines.length} more, which --json lists`);
  return lines.map((line, i) => [i === 0 ? title : '', line]);
}

function samplesTable(report: SamplesReport): string[] {
  const { samples, measuredSamples, sampleRateHz, centerHz, seconds, peak } = report;
  const part = measuredSamples === samples ? '' : `, over the first ${measuredSamples} samples`;
  const rows: Row[] = [
    ['datatype', report.datatype],
    ['channels', String(report.channels)],
    ['samples', String(samples ?? `none: ${report.problem ? 'the data file is missing' : 'the metadata comes alone'}`)],
    ['sample rate', sampleRateHz === undefined ? undefined : hertz(sampleRateHz)],
    ['centre', centerHz === undefined ? undefined : hertz(centerHz)],
    ['duration', seconds === undefined ? undefined : `${rounded(seconds)} s`],
    ['mean power', power(report)?.concat(part)],
    ['peak', peak === undefined ? undefined : rounded(peak)],
    ...(['checksum', 'description', 'author', 'hardware', 'license'] as const).map((key) => [key, report[key]]),
    ...segmentRows('captures', report.captures, ({ sampleStart, frequencyHz, datetime, gap }) => [
      `from ${sampleStart}`,
      gap && `after a gap of ${gap} samples`,
      frequencyHz !== undefined && hertz(frequencyHz),
      datetime,
    ]),
    ...segmentRows('annotations', report.annotations, ({ sampleStart, sampleCount, label }) => [
      `from ${sampleStart}`,
      sampleCount !== undefined && `${sampleCount} samples`,
      label,
    ]),
  ];
  return table(rows.filter(([, value]) => value !== undefined));
}

function contents(variable: VariableReport): string | undefined {
  const { problem, value } = variable;
  if (problem) return `not read: it ${problem}`;
  return value === undefined ? power(variable)?.replace(/^/, 'mean power ') : `= ${+value.toPrecision(12)}`;
}

function variablesTable(variables: readonly VariableReport[]): string[] {
  if (variables.length === 0) return ['  no variables'];
  return table([
    ['variable', 'shape', 'type', 'contents'],
    ...variables.map((variable) => [
      variable.name,
      variable.shape.join('×') || (variable.problem ? '' : 'scalar'),
      `${variable.complex ? 'complex ' : ''}${variable.type}`,
      contents(variable),
    ]),
  ]);
}

function body(inspection: Inspection): string[] {
  if ('variables' in inspection) {
    const { variables, groups = [] } = inspection;
    return [...table(groups.length > 0 ? [['groups', groups.join(', ')]] : []), ...variablesTable(variables)];
  }
  if (!('recordings' in inspection)) return samplesTable(inspection);
  return inspection.recordings.flatMap((report) => ['', printable(report.name ?? ''), ...samplesTable(report)]);
}

export function inspectionText(inspection: Inspection, blockLines: readonly string[]): string {
  const advice =
    blockLines.length > 0 ? ['', 'In a flowgraph:', ...blockLines.map((line) => `  ${printable(line)}`)] : [];
  return [`${inspection.path}: ${kindNames[inspection.kind]}`, ...body(inspection), ...advice].join('\n');
}
