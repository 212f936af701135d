import { constellationOf, defineKernel, plain, type ComplexArray } from '../../../src/api.js';
import { exampleLink } from '../shared/iterative.js';
import { gather } from './gather.plain.js';
import { unheard, widthOf } from './layout.js';
import simd from './nope-ep.wasm.js';
import { observe } from './observe.plain.js';
import { reduce } from './reduce.plain.js';
import { separate } from './separate.plain.js';
import { sumRows, weigh } from './weigh.plain.js';

interface Parts {
  readonly size: number;
  readonly complex: (count: number) => ComplexArray;
  readonly real: (count: number) => Float32Array;
}

const length = 5;

/** Rows for one carrier: `gaussians` gives means and their variances. */
function exampleRows({ size, complex, real }: Parts) {
  const width = widthOf(size);
  return { width, count: length * width, gaussians: () => [complex(length * width), real(length * width)] };
}

export const reduceKernel = defineKernel({
  name: 'reduce',
  writes: 7,
  plain: reduce,
  simd,
  tolerance: 1e-4,
  example(parts) {
    const { size, complex, real } = parts;
    const { H, y, sizes } = exampleLink(complex, size, length);
    const { width, count } = exampleRows(parts);
    const results = [
      complex(size * size),
      complex(count),
      complex(count),
      complex(y.re.length),
      real(width),
      real(1),
      real(1),
    ];
    return [...results, H, y, 0.9, 1.2, ...sizes];
  },
});

export const observeKernel = defineKernel({
  name: 'observe',
  writes: 4,
  plain: observe,
  simd,
  tolerance: 1e-4,
  example(parts) {
    const { size, complex, real } = parts;
    const { H, sizes } = exampleLink(complex, size, length);
    const { width, count } = exampleRows(parts);
    const gram = complex(size * size);
    plain.multiplyAdjoint(gram, H, H, 1, sizes[1], size, size);
    const users = (filler: number) => (value: number, i: number) => (i % width < size ? value : filler);
    const gaussians = () => {
      const { re, im } = complex(count);
      return [{ re: re.map(users(0)), im: im.map(users(0)) }, real(count).map(users(unheard))];
    };
    const results = [...gaussians(), real(length), real(length)];
    const beliefs = [...gaussians(), ...gaussians(), real(width), real(length)];
    const columns = [Int32Array.of(4, 0, 1, 3, 2), size % 2 ? 5 : 2];
    return [...results, gram, complex(count), complex(count), ...beliefs, ...columns, 0.8, size, length];
  },
});

export const separateKernel = defineKernel({
  name: 'separate',
  writes: 2,
  plain: separate,
  simd,
  tolerance: 1e-3,
  example(parts) {
    const { size, complex, real } = parts;
    const { width, gaussians } = exampleRows(parts);
    const count = 1 + (size % 3);
    const interferers = [complex(length * count), real(count * width)];
    return [...gaussians(), ...gaussians(), ...gaussians(), real(width), ...interferers, 0.8, 1, width, length, count];
  },
});

export const weighKernel = defineKernel({
  name: 'weigh',
  writes: 5,
  plain: weigh,
  simd,
  tolerance: 1e-3,
  example(parts) {
    const { complex, real } = parts;
    const { width, count, gaussians } = exampleRows(parts);
    const results = [real(sumRows.count * width), ...gaussians(), complex(count), real(length)];
    const alphabet = plain.alphabetOf(constellationOf('16qam'));
    return [
      ...results,
      ...gaussians(),
      ...gaussians(),
      real(width),
      1.3,
      0.8,
      Int32Array.of(3, 0, 4),
      3,
      width,
      ...alphabet,
    ];
  },
});

export const gatherKernel = defineKernel({
  name: 'gather',
  writes: 2,
  plain: gather,
  simd,
  example(parts) {
    const { size, complex, real } = parts;
    const { gaussians } = exampleRows(parts);
    return [complex(size * length), real(size), ...gaussians(), ...gaussians(), 1.5, 1, size, length];
  },
});
