// Reads the rows behind `dataset`.
import { requireFinite, type ArrayFile, type NumericVariable } from '../../../src/api-node.js';
import type { ComplexArray, Modulation, Shape, Symbols } from '../../../src/api.js';
import { layoutOf } from './stored-layout.node.js';
import type { StatedAxes } from './stored-readings.node.js';
import { symbolsOf, turnBack, type Alphabet } from './stored-symbols.node.js';
import { rowsOf, sizeAlong, type Rows } from './stored-table.node.js';
import { findVariable, refusal, type Naming } from './stored-variables.node.js';

export interface Request extends Alphabet, Naming, StatedAxes {
  readonly path: string;
  readonly noisePower: number | undefined;
  readonly noiseVariable: string | undefined;
}

export interface StoredFrames {
  /** Of rows, which counts each carrier. */
  readonly count: number;
  readonly shape: Shape;
  readonly warnings: readonly string[];
  readonly signal: Rows<ComplexArray>;
  readonly signalPower: (row: number) => number;
  readonly channel?: Rows<ComplexArray>;
  readonly symbols?: Rows<Symbols>;
  readonly noisePower?: (row: number) => number;
  readonly modulation?: Modulation;
}

function powersOf(file: ArrayFile, variable: NumericVariable | undefined, frames: number, carriers: number) {
  if (!variable) return undefined;
  const { name, shape } = variable;
  const long = shape.filter((size) => size !== 1);
  if (long.length > 1 || (long[0] ?? frames) !== frames) {
    throw refusal(file, `\`${name}\` must be one value, or one for each of the ${frames} rows`);
  }
  const planes = variable.readFloat64();
  requireFinite(file, name, planes);
  const { re, im } = planes;
  if (re.some((value, i) => value < 0 || im[i] !== 0)) {
    throw refusal(file, `\`${name}\` has a negative or complex value; give a linear power, not decibels`);
  }
  return (row: number) => re[Math.floor(row / carriers) % re.length];
}

export function loadRows(file: ArrayFile, request: Request): StoredFrames {
  const { y, H, x, shape, warnings } = layoutOf(file, request);
  const [frames, carriers] = [sizeAlong(y, 'frame'), sizeAlong(y, 'carrier')];
  const { power = 1, noisePower, noiseVariable, modulation, bpsk } = request;
  const powers = (usual: string, given?: string) =>
    powersOf(file, given ? file.pick(given) : findVariable(file, usual, y.variable.name), frames, carriers);
  const signalPower = powers('signalPower') ?? (() => power);
  const received = rowsOf(file, y, carriers);
  const channel = H && rowsOf(file, H, carriers);
  const sent = x && symbolsOf(file, x, request, signalPower(0));
  const turned = sent ? sent.turned : modulation === 'bpsk' && bpsk === '3gpp';
  return {
    count: frames * carriers,
    shape,
    warnings,
    modulation,
    signal: turned ? (row, kernels) => turnBack(received(row, kernels)) : received,
    signalPower,
    channel,
    symbols: sent?.symbols,
    noisePower: noisePower === undefined ? powers('noisePower', noiseVariable) : () => noisePower,
  };
}
