// The line of a flowgraph that would read a file. What the file leaves open is said in a comment.
import { stringify } from 'yaml';
import { limits } from '../base/limits.js';
import { countOf } from '../formats/arrays/shape.js';
import type { Inspection, VariableReport } from '../formats/recording/inspect.js';
import { isImaginaryColumn, isRealColumn, isTimeColumn } from '../formats/recording/table-columns.js';
import { roles } from '../roles.js';

function line(name: string, type: string, params: object, comment?: string): string {
  const options = { collectionStyle: 'flow', lineWidth: 0, doubleQuotedAsJSON: true } as const;
  return `${name}: ${stringify({ type, ...params }, options).trim()}${comment ? `  # ${comment}` : ''}`;
}

const longSizes = ({ shape }: VariableReport) => shape.filter((size) => size > 1);

function samplesLine(path: string, array: VariableReport, variable?: string): string {
  const sizes = longSizes(array);
  const isSquare = sizes.length === 2 && sizes[0] === sizes[1];
  const antennaAxis = isSquare ? array.shape.indexOf(sizes[0]) : undefined;
  if (array.complex) {
    const comment = isSquare ? 'if time is the later axis' : undefined;
    return line('source', roles.sampleReader, { path, variable, antennaAxis }, comment);
  }
  const iq = sizes.includes(2) || (sizes.length === 1 && sizes[0] % 2 === 0 && array.type.includes('int'));
  const comment = iq ? 'if the numbers are pairs of I and Q' : 'if the samples are real';
  return line('source', roles.sampleReader, { path, variable, antennaAxis: iq ? undefined : antennaAxis, iq }, comment);
}

function channelLine(path: string, array: VariableReport, drawsLast: boolean, variable?: string): string {
  const sizes = longSizes(array);
  const parts = !array.complex && sizes.length > 2 && sizes.at(-1) === 2 ? ['re-im'] : [];
  const draws = sizes.slice(2 + parts.length).map(() => 'draw');
  const [antennas, users] = sizes.slice(drawsLast ? 0 : draws.length);
  const matrix = users === undefined ? ['antenna'] : ['antenna', users > antennas ? 'position' : 'user'];
  const axes = [...(drawsLast ? [...matrix, ...draws] : [...draws, ...matrix]), ...parts];
  return line(
    'channel',
    roles.channelReader,
    { path, variable, axes },
    `if that is what ${sizes.join('×')} stands for`,
  );
}

/** Samples under a header such as time, I, Q. */
function columnsLine(path: string, columns: readonly VariableReport[]): string | undefined {
  const names = columns.map(({ name }) => name);
  const imaginary = columns.find(({ name, complex }) => !complex && isImaginaryColumn(name))?.name;
  const real = columns.find(({ name, complex }) => !complex && name !== imaginary && isRealColumn(name))?.name;
  if (real && imaginary) return line('source', roles.sampleReader, { path, variable: real, imaginary });
  const values = columns.find(({ name }) => !isTimeColumn(name));
  return values && names.some(isTimeColumn) ? samplesLine(path, values, values.name) : undefined;
}

function arrayLines({ path, kind }: Inspection, variables: readonly VariableReport[]): string[] {
  const byColumns = kind === 'csv' && columnsLine(path, variables.slice(1));
  if (byColumns) return [byColumns];
  const arrays = variables.filter((array) => !array.problem && countOf(array.shape) > 1);
  const named = (wanted: string) => arrays.find(({ name }) => name === wanted);
  if (kind !== 'csv' && named('y') && named('H')) {
    const modulation = named('x') && 'qpsk';
    return [line('source', roles.linkReader, { path, modulation }, modulation && 'or the modulation that x has')];
  }
  const [likeliest] = arrays.toSorted((a, b) => +b.complex - +a.complex || countOf(b.shape) - countOf(a.shape));
  const array = kind === 'csv' ? arrays[0] : (named('H') ?? likeliest);
  if (!array) return [];

  const variable = kind === 'csv' || kind === 'npy' ? undefined : array.name;
  const sizes = longSizes(array);
  const channel = channelLine(path, array, kind.startsWith('mat'), variable);
  if (sizes.length > 2 || /(^|[./])(h(?![a-z])|chan|csi)/i.test(array.name)) return [channel];
  const couldBeChannel = sizes.length === 2 && sizes[0] <= limits.antennas;
  return [samplesLine(path, array, variable), ...(couldBeChannel ? [channel] : [])];
}

/** `given` is what the file was inspected with. */
export function blockLinesFor(inspection: Inspection, given: { format?: string; member?: string; checksum: boolean }) {
  const { path } = inspection;
  if ('variables' in inspection) return arrayLines(inspection, inspection.variables);
  const reports = 'recordings' in inspection ? inspection.recordings : [inspection];
  if (reports.length === 0 || reports.some(({ samples }) => samples === undefined)) return [];
  const [first] = reports;
  const channels = inspection.kind === 'raw' && first.channels > 1 ? first.channels : undefined;
  const member = given.member ?? (inspection.kind === 'sigmf-archive' && reports.length > 1 ? first.name : undefined);
  const checksum = given.checksum ? undefined : false;
  return [line('source', roles.sampleReader, { path, format: given.format, channels, member, checksum })];
}
