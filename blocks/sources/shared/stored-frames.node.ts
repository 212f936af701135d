// Checks the arrays behind `dataset` against each other, and reads them a batch of rows at a time.
import {
  openArrayFile,
  requireFinite,
  type ArrayFile,
  type NumericVariable,
  type Planes,
} from '../../../src/api-node.js';
import { constellationOf, InputError, limits } from '../../../src/api.js';
import type { ComplexArray, Constellation, Kernels, Modulation, Shape, Symbols } from '../../../src/api.js';

interface Request {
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
}

/** 32 MiB. A MAT file scatters each row over the whole array, so short batches would be slow. */
const batchSamples = 2 ** 22;
/** How far a sent point may lie from its constellation's, as a share of the RMS amplitude; four decimals are enough. */
const tolerance = 2e-3;

const refusal = (file: ArrayFile, reason: string) =>
  new InputError(`${reason}. The file holds ${file.describe()}`, { file: file.path });

const find = (file: ArrayFile, name: string) =>
  file.variables.some((variable) => variable.name === name) ? file.pick(name) : undefined;

/** MATLAB drops a last axis of size 1. */
const sizesOf = ({ shape: [count, rows = 1, columns = 1] }: NumericVariable) => [count, rows, columns];

function checkShapes(file: ArrayFile, y: NumericVariable, H?: NumericVariable, x?: NumericVariable): Shape {
  const misfit = ({ name, shape }: NumericVariable, wanted: string) =>
    refusal(
      file,
      `\`${name}\` is ${shape.join('×') || 'a scalar'}, but must be ${wanted}; frames go along the first axis`,
    );
  const isTable = ({ shape }: NumericVariable) => shape.length >= 2 && shape.length <= 3 && !shape.includes(0);
  if (!isTable(y)) throw misfit(y, '[N,B] or [N,B,T], and not empty');
  const [count, streams, length] = sizesOf(y);

  if (!H && (!x || sizesOf(x)[1] !== streams))
    throw refusal(file, 'there is no variable `H`; save the channels as [N,B,U]');
  const [channels, antennas, users] = H ? sizesOf(H) : [count, streams, streams];
  const ranked = H && isTable(H) && (H.shape.length === 3 || file.format.startsWith('mat'));
  if (H && (!ranked || antennas !== streams || (channels !== count && channels !== 1))) {
    throw misfit(H, `${count}×${streams}×U to go with \`y\`, or 1×${streams}×U for one channel throughout`);
  }
  if (x && (!isTable(x) || sizesOf(x).join() !== [count, users, length].join())) {
    throw misfit(x, `${count}×${users}${length > 1 ? `×${length}` : ''} to go with \`y\` and \`H\``);
  }
  if (Math.max(streams * length, users * length, H ? streams * users : 0) > limits.frameSamples) {
    throw refusal(file, `a row is over the limit of ${limits.frameSamples} samples a frame; split it over more rows`);
  }
  return { carriers: 1, streams, length, users, ...(H && { antennas }) };
}

/** The first batch is read at once, so that most faults show before the run. */
function rowsOf(file: ArrayFile, variable: NumericVariable): Rows<ComplexArray> {
  const [count, rows, columns] = sizesOf(variable);
  const size = rows * columns;
  const batchRows = Math.ceil(batchSamples / size);
  function readBatch(start: number) {
    const range = { start, count: Math.min(batchRows, count - start) };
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
  const variable = find(file, name);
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

function symbolsOf(file: ArrayFile, x: NumericVariable, request: Request, statedPower: number): Rows<Symbols> {
  const { modulation, power } = request;
  if (!modulation) throw refusal(file, `there is an \`x\`, so set \`modulation\` to its constellation, such as qpsk`);
  const rows = rowsOf(file, x);
  const [count, users, length] = sizesOf(x);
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
    const position = file.format.startsWith('mat') ? `x(${shown.map((n) => n + 1)})` : `x[${shown}]`;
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

export async function loadDataset(request: Request): Promise<StoredFrames> {
  const file = await openArrayFile(request.path);
  if (file.format === 'npy') throw refusal(file, 'a .npy file has one array; save `y` and `H` together with np.savez');
  const [y, H, x] = [file.pick('y'), find(file, 'H'), find(file, 'x')];
  const shape = checkShapes(file, y, H, x);
  const [count] = y.shape;
  const { power = 1, noisePower } = request;
  const signalPower = powersOf(file, 'signalPower', count) ?? (() => power);
  return {
    count,
    shape,
    signal: rowsOf(file, y),
    signalPower,
    channel: H && rowsOf(file, H),
    symbols: x && symbolsOf(file, x, request, signalPower(0)),
    noisePower: noisePower === undefined ? powersOf(file, 'noisePower', count) : () => noisePower,
  };
}
