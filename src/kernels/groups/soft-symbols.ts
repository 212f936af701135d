import type { ComplexArray } from '../../frames/complex-array.js';
import { constellationOf, type Constellation, type Modulation } from '../../frames/constellation.js';
import type { Machine } from '../machine.js';
import type { Alphabet } from '../ts/soft-symbols.js';
import { expectLength, expectShape } from './shared.js';

const alphabets = new Map<Modulation, Alphabet>();

function unitAlphabet(modulation: Modulation): Alphabet {
  const { re, im, bits, spacing } = constellationOf(modulation);
  if (!spacing) return [{ re, im }, 2 ** bits, 1];
  // The real axis takes every second bit of a label, from the highest; reading its bits in base 4 spreads them so.
  const levels = Float32Array.from({ length: 2 ** (bits / 2) }, (_, own) => re[2 * parseInt(own.toString(2), 4)]);
  return [{ re: levels, im: new Float32Array(levels.length) }, levels.length, 2];
}

export function alphabetOf({ modulation }: Constellation): Alphabet {
  if (!alphabets.has(modulation)) alphabets.set(modulation, unitAlphabet(modulation));
  return alphabets.get(modulation)!;
}

export const softSymbolKernels = (machine: Machine) => ({
  /** K×U×T×bits values of ln P(1)/P(0), for a K×U×T estimate with Gaussian errors of the K×U variances. */
  demap(
    estimate: ComplexArray,
    variance: Float32Array,
    constellation: Constellation,
    method: 'exact' | 'max-log',
  ): Float32Array {
    const [carriers, users, length] = estimate.shape;
    expectLength('demap', variance, carriers * users);
    const llr = machine.blank(Float32Array, expectShape('demap', estimate) * constellation.bits);
    const exact = Number(method === 'exact');
    machine.routines.demap(
      llr,
      estimate,
      variance,
      carriers * users,
      length,
      constellation.power,
      exact,
      ...alphabetOf(constellation),
    );
    return llr;
  },
});
