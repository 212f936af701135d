// How well a reading of a dataset bears out y = H·x.
import type { ArrayFile } from '../../../src/api-node.js';
import type { ComplexArray } from '../../../src/api.js';
import type { Reading } from './stored-readings.node.js';
import { rowsOf, sizeAlong } from './stored-table.node.js';

export interface Fit {
  /** The share of y that is unexplained, over the share that chance would leave: 0 is perfect, and 1 no fit. */
  readonly misfit: number;
  /** The degrees of freedom behind it. */
  readonly freedom: number;
}

type Vector = Readonly<Record<'re' | 'im', Float64Array>>;

const enoughFreedom = 2000;
const mostProducts = 2 ** 24;

function columnOf({ shape: [, rows, columns], re, im }: ComplexArray, column: number): Vector {
  const taken = (plane: Float32Array) => Float64Array.from({ length: rows }, (_, r) => plane[r * columns + column]);
  return { re: taken(re), im: taken(im) };
}

const energyOf = ({ re, im }: Vector) => re.reduce((sum, value, i) => sum + value ** 2 + im[i] ** 2, 0);

function addScaled(to: Vector, from: Vector, re: number, im: number): void {
  for (let i = 0; i < to.re.length; i++) {
    to.re[i] += re * from.re[i] - im * from.im[i];
    to.im[i] += re * from.im[i] + im * from.re[i];
  }
}

/** Takes out of `vector` its part along each of some orthogonal others. */
function reject(vector: Vector, others: readonly Vector[]): Vector {
  for (const other of others) {
    let [re, im] = [0, 0];
    for (let i = 0; i < other.re.length; i++) {
      re += other.re[i] * vector.re[i] + other.im[i] * vector.im[i];
      im += other.re[i] * vector.im[i] - other.im[i] * vector.re[i];
    }
    const energy = energyOf(other);
    if (energy > 0) addScaled(vector, other, -re / energy, -im / energy);
  }
  return vector;
}

/** What of a column of y is not H·x, or without x, lies outside the space of H's columns. */
function residualFor(H: ComplexArray, x?: ComplexArray): (y: Vector, time: number) => Vector {
  const columns = Array.from({ length: H.shape[2] }, (_, u) => columnOf(H, u));
  if (!x) {
    columns.forEach((column, u) => reject(column, columns.slice(0, u)));
    return (y) => reject(y, columns);
  }
  return (y, time) => {
    const sent = columnOf(x, time);
    columns.forEach((column, u) => addScaled(y, column, -sent.re[u], -sent.im[u]));
    return y;
  };
}

/** Nothing where any y would fit, as without x and with no more antennas than users, or where H is too large to try. */
export function fitOf(file: ArrayFile, { y, H, x }: Reading): Fit | undefined {
  if (!H) return undefined;
  const [antennas, users, carriers] = [sizeAlong(H, 'antenna'), sizeAlong(H, 'user'), sizeAlong(y, 'carrier')];
  const spare = x ? antennas : antennas - users;
  if (spare <= 0 || antennas * users * (x ? 1 : users) > mostProducts) return undefined;
  const times = Math.min(sizeAlong(y, 'time'), Math.ceil(enoughFreedom / spare));
  const wanted = Math.ceil(Math.min(enoughFreedom / (spare * times), mostProducts / (antennas * users ** 2)));
  const rows = Math.min(sizeAlong(y, 'frame') * carriers, wanted);
  const [received, channels, sent] = [
    rowsOf(file, y, carriers),
    rowsOf(file, H, carriers),
    x && rowsOf(file, x, carriers),
  ];
  let [all, left] = [0, 0];
  for (let row = 0; row < rows; row++) {
    const [signal, residualOf] = [received(row), residualFor(channels(row), sent?.(row))];
    for (let time = 0; time < times; time++) {
      const column = columnOf(signal, time);
      all += energyOf(column);
      left += energyOf(residualOf(column, time));
    }
  }
  // An H·x that has nothing to do with y doubles its energy.
  const byChance = x ? 2 : spare / antennas;
  return all > 0 ? { misfit: left / all / byChance, freedom: spare * times * rows } : undefined;
}

/** The fit that beats every other beyond doubt, or −1. A reading that could not be tried is not ruled out. */
export function plainlyBest(fits: readonly (Fit | undefined)[]): number {
  if (!fits.every((fit) => fit !== undefined)) return -1;
  const misfits = fits.map(({ misfit }) => Math.min(misfit, 1));
  const best = misfits.indexOf(Math.min(...misfits));
  const next = Math.min(...misfits.toSpliced(best, 1));
  // The logarithm of a misfit scatters by about 1/√freedom.
  const margin = Math.max(1.5, Math.exp(6 / Math.sqrt(fits[best].freedom)));
  return next > 0.05 && next > margin * misfits[best] ? best : -1;
}
