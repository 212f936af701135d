// Reads the `x` of `dataset` as points of a constellation.
import type { ArrayFile } from '../../../src/api-node.js';
import { constellationOf, InputError } from '../../../src/api.js';
import type { ComplexArray, Constellation, Modulation, Symbols } from '../../../src/api.js';
import { rowsOf, sizeAlong, subscriptsOf, type Rows, type Table } from './stored-table.node.js';
import { refusal } from './stored-variables.node.js';

export interface Alphabet {
  readonly modulation: Modulation | undefined;
  readonly power: number | undefined;
  readonly bpsk: 'real' | '3gpp' | undefined;
}

/** How far a sent point may lie from its constellation's, as a share of the RMS amplitude; four decimals are enough. */
const tolerance = 2e-3;
const sampled = 1000;

function liesOn({ re, im, power }: Constellation, point: number, x: ComplexArray, i: number): boolean {
  return (x.re[i] - re[point]) ** 2 + (x.im[i] - im[point]) ** 2 <= tolerance ** 2 * power;
}

/** Turns by −45°, in place, which takes 3GPP's BPSK to the real axis. */
export function turnBack(array: ComplexArray): ComplexArray {
  const { re, im } = array;
  for (let i = 0; i < re.length; i++) {
    const sum = re[i] + im[i];
    im[i] = (im[i] - re[i]) * Math.SQRT1_2;
    re[i] = sum * Math.SQRT1_2;
  }
  return array;
}

export function symbolsOf(file: ArrayFile, table: Table, { modulation, power, bpsk }: Alphabet, statedPower: number) {
  if (!modulation) throw refusal(file, `there is an \`x\`, so set \`modulation\` to its constellation, such as qpsk`);
  const carriers = sizeAlong(table, 'carrier');
  const stored = rowsOf(file, table, carriers);
  const first = stored(0);
  const isDiagonal = Math.abs(first.re[0] - first.im[0]) < Math.abs(first.re[0]) / 2;
  const turned = modulation === 'bpsk' && (bpsk ? bpsk === '3gpp' : isDiagonal);
  const rows: typeof stored = turned ? (row, kernels) => turnBack(stored(row, kernels)) : stored;

  const length = Math.min(sizeAlong(table, 'frame') * carriers, Math.ceil(sampled / first.re.length));
  const sample = Array.from({ length }, (_, row) => rows(row));
  const firstStray = (values: ComplexArray, candidate: Constellation) =>
    values.re.subarray(0, sampled).findIndex((_, i) => !candidate.re.some((__, p) => liesOn(candidate, p, values, i)));
  // `mismatch` leaves a `signalPower` that is wrong on purpose, so it is only the second guess.
  const candidates = (power ? [power] : [1, statedPower || 1]).map((each) => constellationOf(modulation, each));
  const constellation =
    candidates.find((candidate) => sample.every((values) => firstStray(values, candidate) < 0)) ?? candidates[0];

  function stray(row: number, i: number): InputError {
    const [{ name }, shown, values] = [table.variable, subscriptsOf(table, row, i), stored(row)];
    const position = file.format.startsWith('mat') ? `${name}(${shown.map((n) => n + 1)})` : `${name}[${shown}]`;
    const energyOf = (one: ComplexArray) => one.re.reduce((sum, re, n) => sum + re ** 2 + one.im[n] ** 2, 0);
    const mean = sample.reduce((sum, one) => sum + energyOf(one), 0) / (length * first.re.length);
    const [re, im, measured] = [values.re[i], values.im[i], mean].map((value) => Number(value.toPrecision(4)));
    return new InputError(
      `${position} = ${re}${im < 0 ? '' : '+'}${im}j is not a point of ${modulation} with power ${constellation.power}; ` +
        `check \`modulation\` and \`power\` (the first rows of \`x\` have mean power ${measured})`,
      { file: file.path },
    );
  }
  for (const [row, values] of sample.entries()) {
    if (firstStray(values, constellation) >= 0) throw stray(row, firstStray(values, constellation));
  }

  const symbols: Rows<Symbols> = (row, kernels) => {
    const values = rows(row, kernels);
    const { indices } = kernels.decide(values, constellation);
    const wrong = indices.findIndex((point, i) => !liesOn(constellation, point, values, i));
    if (wrong >= 0) throw stray(row, wrong);
    return { indices, values, constellation };
  };
  return { symbols, turned };
}
