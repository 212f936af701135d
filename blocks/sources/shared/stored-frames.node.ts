// Reads the arrays behind `dataset`, a batch of rows at a time.
import { requireFinite, type ArrayFile, type Planes } from '../../../src/api-node.js';
import { constellationOf, InputError } from '../../../src/api.js';
import type { ComplexArray, Constellation, Kernels, Modulation, Shape, Symbols } from '../../../src/api.js';
import { findVariable, layoutOf, refusal, type Table } from './stored-layout.node.js';

export interface Request {
  readonly path: string;
  readonly modulation: Modulation | undefined;
  readonly power: number | undefined;
  readonly noisePower: number | undefined;
}

type Rows<T> = (row: number, kernels: Kernels) => T;

export interface StoredFrames {
  readonly count: number;
  readonly shape: Shape;
  readonly signal: Rows<ComplexArray>;
  readonly signalPower: (row: number) => number;
  readonly channel?: Rows<ComplexArray>;
  readonly symbols?: Rows<Symbols>;
  readonly noisePower?: (row: number) => number;
  readonly modulation?: Modulation;
}

/** 32 MiB. A MAT file scatters each row over the whole array, so short batches would be slow. */
const batchSamples = 2 ** 22;
/** How far a sent point may lie from its constellation's, as a share of the RMS amplitude; four decimals are enough. */
const tolerance = 2e-3;

/** The first batch is read at once, so that most faults show before the run. */
function rowsOf(file: ArrayFile, { variable, sizes: [count, rows, columns] }: Table): Rows<ComplexArray> {
  const size = rows * columns;
  const batchRows = Math.ceil(batchSamples / size);
  function readBatch(start: number) {
    // One channel for all frames may have no axis of frames.
    const range = count === 1 ? undefined : { start, count: Math.min(batchRows, count - start) };
    const planes = variable.read(range);
    requireFinite(file, variable.name, planes, range);
    return { start, ...planes };
  }
  let batch = readBatch(0);
  return (index, kernels) => {
    const row = count === 1 ? 0 : index;
    const place = row % batchRows;
    if (batch.start !== row - place) batch = readBatch(row - place);
    const array = kernels.complex([1, rows, columns]);
    array.re.set(batch.re.subarray(place * size, (place + 1) * size));
    array.im.set(batch.im.subarray(place * size, (place + 1) * size));
    return array;
  };
}

function powersOf(file: ArrayFile, name: string, count: number): ((row: number) => number) | undefined {
  const variable = findVariable(file, name);
  if (!variable) return undefined;
  const long = variable.shape.filter((size) => size !== 1);
  if (long.length > 1 || (long[0] ?? count) !== count) {
    throw refusal(file, `\`${name}\` must be one value, or one for each of the ${count} rows`);
  }
  const planes = variable.readFloat64();
  requireFinite(file, name, planes);
  const { re, im } = planes;
  if (re.some((value, i) => value < 0 || im[i] !== 0)) {
    throw refusal(file, `\`${name}\` has a negative or complex value; give a linear power, not decibels`);
  }
  return (row) => re[re.length === 1 ? 0 : row];
}

function liesOn({ re, im, power }: Constellation, point: number, x: Omit<Planes, 'shape'>, i: number): boolean {
  return (x.re[i] - re[point]) ** 2 + (x.im[i] - im[point]) ** 2 <= tolerance ** 2 * power;
}

function symbolsOf(file: ArrayFile, table: Table, request: Request, statedPower: number): Rows<Symbols> {
  const { modulation, power } = request;
  if (!modulation) throw refusal(file, `there is an \`x\`, so set \`modulation\` to its constellation, such as qpsk`);
  const rows = rowsOf(file, table);
  const x = table.variable;
  const [count, users, length] = table.sizes;
  const sample = x.read({ start: 0, count: Math.min(count, Math.ceil(1000 / (users * length))) });
  const checked = Math.min(sample.re.length, 1000);

  const firstStray = (candidate: Constellation) =>
    sample.re.subarray(0, checked).findIndex((_, i) => !candidate.re.some((__, p) => liesOn(candidate, p, sample, i)));
  // `mismatch` leaves a `signalPower` that is wrong on purpose, so it is only the second guess.
  const candidates = (power ? [power] : [1, statedPower || 1]).map((each) => constellationOf(modulation, each));
  const constellation = candidates.find((candidate) => firstStray(candidate) < 0) ?? candidates[0];

  function stray(values: Omit<Planes, 'shape'>, i: number, row: number): InputError {
    const subscripts = [row + Math.floor(i / (users * length)), Math.floor(i / length) % users, i % length];
    const shown = subscripts.slice(0, x.shape.length);
    const position = file.format.startsWith('mat') ? `${x.name}(${shown.map((n) => n + 1)})` : `${x.name}[${shown}]`;
    const mean = sample.re.reduce((sum, re, n) => sum + re ** 2 + sample.im[n] ** 2, 0) / sample.re.length;
    const [re, im, measured] = [values.re[i], values.im[i], mean].map((value) => Number(value.toPrecision(4)));
    return new InputError(
      `${position} = ${re}${im < 0 ? '' : '+'}${im}j is not a point of ${modulation} with power ${constellation.power}; ` +
        `check \`modulation\` and \`power\` (the first rows of \`x\` have mean power ${measured})`,
      { file: file.path },
    );
  }
  if (firstStray(constellation) >= 0) throw stray(sample, firstStray(constellation), 0);

  return (row, kernels) => {
    const values = rows(row, kernels);
    const { indices } = kernels.decide(values, constellation);
    const first = indices.findIndex((point, i) => !liesOn(constellation, point, values, i));
    if (first >= 0) throw stray(values, first, row);
    return { indices, values, constellation };
  };
}

export function loadRows(file: ArrayFile, request: Request): StoredFrames {
  const { y, H, x, shape } = layoutOf(file);
  const [count] = y.sizes;
  const { power = 1, noisePower, modulation } = request;
  const signalPower = powersOf(file, 'signalPower', count) ?? (() => power);
  return {
    count,
    shape,
    modulation,
    signal: rowsOf(file, y),
    signalPower,
    channel: H && rowsOf(file, H),
    symbols: x && symbolsOf(file, x, request, signalPower(0)),
    noisePower: noisePower === undefined ? powersOf(file, 'noisePower', count) : () => noisePower,
  };
}
