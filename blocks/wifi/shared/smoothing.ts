// A channel of short echoes is a slow function of frequency, once its mean delay is taken out. So its estimate is
// expanded in orthonormal polynomials, and cut off where the terms sink into the noise. The polynomials are complete, so
// a channel that is not smooth keeps all its terms.
import { type ComplexArray, type Kernels } from '../../../src/api.js';
import { keepStrongTerms, placed } from './kernel.js';
import type { Band } from '../standard/carriers.js';

interface Basis {
  /** Degrees×subcarriers. */
  readonly polynomials: Float32Array;
  /** The places in `band.used` from the lowest subcarrier to the highest. */
  readonly ascending: readonly number[];
}

function makeBasis({ used }: Band): Basis {
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, k) => sum + value * b[k], 0);
  const rows: number[][] = [];
  while (rows.length < used.length) {
    let next = Array.from(used, (carrier, k) => (rows.length > 0 ? carrier * rows.at(-1)![k] : 1));
    for (const row of rows) {
      const share = dot(row, next);
      next = next.map((value, k) => value - share * row[k]);
    }
    const norm = Math.sqrt(dot(next, next));
    rows.push(next.map((value) => value / norm));
  }
  return { polynomials: Float32Array.from(rows.flat()), ascending: [...used.keys()].sort((a, b) => used[a] - used[b]) };
}

const bases = new Map<Band, Basis>();

/** Fills `turn` with the phasors of the delay at which a column's energy is centred. */
function meanDelay(turn: ComplexArray, channel: ComplexArray, column: number, { used }: Band, { ascending }: Basis) {
  const { re, im } = channel;
  const columns = channel.shape[1] * channel.shape[2];
  let stepRe = 1e-30;
  let stepIm = 0;
  for (let i = 1; i < ascending.length; i++) {
    if (used[ascending[i]] === 1) continue;
    const a = ascending[i - 1] * columns + column;
    const b = ascending[i] * columns + column;
    stepRe += re[b] * re[a] + im[b] * im[a];
    stepIm += im[b] * re[a] - re[b] * im[a];
  }
  const size = Math.sqrt(stepRe * stepRe + stepIm * stepIm);
  stepRe /= size;
  stepIm /= size;
  for (let i = 0, carrier = used[ascending[0]], x = 1, y = 0; i < ascending.length; carrier++) {
    if (carrier !== 0) {
      turn.re[ascending[i]] = x;
      turn.im[ascending[i++]] = y;
    }
    const next = x * stepRe - y * stepIm;
    y = x * stepIm + y * stepRe;
    x = next;
  }
}

/** Smooths a subcarriers×antennas×streams estimate in place. Its entries have errors of the given variance. */
export function smooth(kernels: Kernels, channel: ComplexArray, band: Band, variance: number): void {
  if (!bases.has(band)) bases.set(band, makeBasis(band));
  const basis = bases.get(band)!;
  const [carriers, antennas, streams] = channel.shape;
  const columns = antennas * streams;
  const polynomials = placed(kernels, basis.polynomials);
  const turn = kernels.blankComplex([1, carriers, 1]);
  const centred = kernels.blankComplex([1, carriers, 1]);
  for (let column = 0; column < columns; column++) {
    meanDelay(turn, channel, column, band, basis);
    for (let k = 0, at = column; k < carriers; k++, at += columns) {
      centred.re[k] = channel.re[at] * turn.re[k] + channel.im[at] * turn.im[k];
      centred.im[k] = channel.im[at] * turn.re[k] - channel.re[at] * turn.im[k];
    }
    keepStrongTerms(kernels, centred, polynomials, carriers, variance);
    const { re, im } = centred;
    for (let k = 0, at = column; k < carriers; k++, at += columns) {
      channel.re[at] = re[k] * turn.re[k] - im[k] * turn.im[k];
      channel.im[at] = im[k] * turn.re[k] + re[k] * turn.im[k];
    }
  }
}
