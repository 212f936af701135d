// An array behind `dataset` with its axes named, read a batch of frames at a time.
import { requireFinite, type ArrayFile, type NumericVariable } from '../../../src/api-node.js';
import { complexArray, type ComplexArray, type Kernels } from '../../../src/api.js';
import { mergeAxes, product } from '../../shared/stored-axes.js';

export type AxisName = 'frame' | 'carrier' | 'antenna' | 'user' | 'time' | 're-im';
export type Names = readonly AxisName[];

export interface Table {
  readonly variable: NumericVariable;
  /** One for each axis of the variable. */
  readonly names: Names;
  /** The axes along the rows and the columns of its matrices. */
  readonly matrix: readonly [AxisName, AxisName];
}

/** Row n is carrier n mod K of frame ⌊n/K⌋. */
export type Rows<T> = (row: number, kernels: Kernels) => T;

/** 32 MiB. A MAT file scatters each row over the whole array, so short batches would be slow. */
const batchSamples = 2 ** 22;

export const sizesAlong = ({ variable, names }: Table, name: AxisName): number[] =>
  variable.shape.filter((size, axis) => names[axis] === name && size > 1);

export const sizeAlong = (table: Table, name: AxisName): number => product(sizesAlong(table, name));

/** Where an element of a row lies in the file's own array, from 0. */
export function subscriptsOf(table: Table, row: number, element: number): number[] {
  const [carriers, columns] = [sizeAlong(table, 'carrier'), sizeAlong(table, table.matrix[1])];
  const places: Partial<Record<AxisName, number>> = {
    frame: Math.floor(row / carriers),
    carrier: row % carriers,
    [table.matrix[0]]: Math.floor(element / columns),
    [table.matrix[1]]: element % columns,
  };
  const { shape } = table.variable;
  return table.names.map((name, axis) => {
    const faster = product(shape.filter((_, other) => other > axis && table.names[other] === name));
    return Math.floor((places[name] ?? 0) / faster) % shape[axis];
  });
}

/**
 * The table's matrix for each row. One without frames or carriers serves them all. The first batch is read at once, so
 * that most faults show before the run.
 */
export function rowsOf(file: ArrayFile, table: Table, carriers: number) {
  const { variable, names, matrix } = table;
  const [frames, rows, columns] = (['frame', ...matrix] as const).map((name) => sizeAlong(table, name));
  const axis = names.findIndex((name, i) => name === 'frame' && variable.shape[i] > 1);
  const places = variable.shape[axis] ?? 1;
  const batchPlaces = Math.ceil((batchSamples * places) / product(variable.shape));
  const batchFrames = batchPlaces * (frames / places);

  function readBatch(number: number) {
    const start = number * batchPlaces;
    const range = axis < 0 ? undefined : { axis, start, count: Math.min(batchPlaces, places - start) };
    const planes = variable.read(range);
    requireFinite(file, variable.name, planes, range);
    const stated = names.map((name, i) => ({
      name,
      size: planes.shape[i],
      stride: product(planes.shape.slice(i + 1)),
    }));
    const long = stated.filter(({ size }, i) => size > 1 || i === axis);
    const { re, im, axes } = mergeAxes(planes, long);
    const strideOf = (name: AxisName) => axes.find((one) => one.name === name)?.stride ?? 0;
    return { number, re, im, strides: (['frame', 'carrier', ...matrix] as const).map(strideOf) };
  }

  let batch = readBatch(0);
  return (row: number, kernels?: Kernels): ComplexArray => {
    const frame = Math.floor(row / carriers) % frames;
    const number = Math.floor(frame / batchFrames);
    if (batch.number !== number) batch = readBatch(number);
    const { re, im, strides } = batch;
    const [perFrame, perCarrier, perRow, perColumn] = strides;
    const start = (frame % batchFrames) * perFrame + (row % carriers) * perCarrier;
    const array = kernels ? kernels.complex([1, rows, columns]) : complexArray([1, rows, columns]);
    if ((columns === 1 || perColumn === 1) && (rows === 1 || perRow === columns)) {
      array.re.set(re.subarray(start, start + rows * columns));
      array.im.set(im.subarray(start, start + rows * columns));
      return array;
    }
    for (let r = 0, to = 0; r < rows; r++) {
      for (let c = 0, from = start + r * perRow; c < columns; c++, to++, from += perColumn) {
        array.re[to] = re[from];
        array.im[to] = im[from];
      }
    }
    return array;
  };
}
