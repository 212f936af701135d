import { constellationOf, defineKernel, plain, type ComplexArray } from '../../../src/api.js';
import { exampleLink } from '../shared/iterative.js';
import { widthOf } from './layout.js';
import simd from './nope-ep.wasm.js';
import { propagate } from './propagate.plain.js';
import { reduce } from './reduce.plain.js';

interface Parts {
  readonly size: number;
  readonly complex: (count: number) => ComplexArray;
  readonly real: (count: number) => Float32Array;
}

const length = 5;

/** The arguments of `reduce` for one carrier. */
function reduceExample({ size, complex, real }: Parts) {
  const { H, y, sizes } = exampleLink(complex, size, length);
  const rows = () => complex(length * widthOf(size));
  const link = [
    complex(size * size),
    rows(),
    rows(),
    complex(y.re.length),
    real(widthOf(size)),
    real(1),
    real(1),
  ] as const;
  return { link, given: [real(2), H, y, ...sizes] as const, sizes };
}

export const reduceKernel = defineKernel({
  name: 'reduce',
  writes: 8,
  plain: reduce,
  simd,
  tolerance: 1e-4,
  example(parts) {
    const { link, given } = reduceExample(parts);
    return [...link, ...given];
  },
});

export const propagateKernel = defineKernel({
  name: 'propagate',
  writes: 3,
  plain: propagate,
  simd,
  tolerance: 1e-3,
  example(parts) {
    const { size, complex, real } = parts;
    const { link, given, sizes } = reduceExample(parts);
    reduce(...link, ...given);
    // Some sizes pass for nearly singular, and some have one or two interferers, whose waveforms are tones.
    if (size % 2) link[6].fill(0.6);
    const count = size % 3;
    const phases = Array.from(
      { length: length * count },
      (_, i) => Math.floor(i / count) * (i % count) * 0.4 * Math.PI,
    );
    const [re, im] = [Math.cos, Math.sin].map((part) =>
      Float32Array.from(phases, (phase) => part(phase) / length ** 0.5),
    );
    const interferers = [{ re, im }, real(count * widthOf(size)), Float32Array.of(count), length * sizes[1] * 0.8];
    const results = [complex(size * length), real(size), real(4)];
    const [modulation, gap] = size < 8 ? (['16qam', 0.4] as const) : (['qpsk', 2] as const);
    const alphabet = plain.alphabetOf(constellationOf(modulation));
    return [...results, ...link, ...interferers, ...sizes, count, 10, 1.5, gap, ...alphabet];
  },
});
