import { constellationOf, type ComplexArray, type Kernels } from '../../../src/api.js';
import { convolutionalCode } from '../../public.js';
import type { Layout } from '../standard/formats.js';
import { orderOf } from '../standard/interleaver.js';

type Scheme = Pick<Layout, 'modulation' | 'rate' | 'streams' | 'carriers' | 'bitsPerCarrier' | 'symbols'>;

/** Encodes, interleaves and maps the bits of whole symbols. Gives data subcarriers×streams×symbols, of unit power. */
export function mapBits(kernels: Kernels, bits: Uint8Array, scheme: Scheme): ComplexArray {
  const { carriers, streams, symbols, bitsPerCarrier } = scheme;
  const coded = convolutionalCode.encode(bits, scheme.rate);
  const { rows, bits: places } = orderOf(scheme);
  const labels = new Uint8Array(carriers * streams * symbols);
  for (let t = 0, next = 0; t < symbols; t++) {
    for (let j = 0; j < rows.length; j++) {
      labels[rows[j] * symbols + t] |= (1 - coded[next++]) << (bitsPerCarrier - 1 - places[j]);
    }
  }
  const points = constellationOf(scheme.modulation);
  const grid = kernels.blankComplex([carriers, streams, symbols]);
  for (let i = 0; i < labels.length; i++) {
    grid.re[i] = points.re[labels[i]];
    grid.im[i] = points.im[labels[i]];
  }
  return grid;
}
