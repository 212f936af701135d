import { KeyedRandom } from '../base/keyed-random.js';
import type { Kernel } from '../kernels/define-kernel.js';
import type { Argument, Backend, Numbers, NumbersType } from '../kernels/machine.js';
import { kernelsFor } from '../math/kernels-for.js';
import type { Kernels } from '../math/kernels.js';

/** Around the multiples of every lane width. */
const usualSizes = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33];

/** The arguments of a kernel's example, in the memory of `kernels`. */
export function exampleOf<Args extends Argument[]>(
  kernel: Kernel<Args, unknown>,
  size: number,
  kernels: Kernels,
): Args {
  const random = new KeyedRandom(size, kernel.routines.name);
  const args = kernel.routines.example({
    size,
    random,
    complex: (count) => kernelsFor('ts').gaussian([1, 1, count], 1, random),
    real: (count) => Float32Array.from({ length: count }, () => 0.5 + random.uniform()),
  });
  const placed = <T extends Numbers>(values: T): T => {
    const copy = kernels.blank(values.constructor as NumbersType<T>, values.length);
    copy.set(values);
    return copy;
  };
  return args.map((arg) => {
    if (typeof arg === 'number') return arg;
    return ArrayBuffer.isView(arg) ? placed(arg) : { re: placed(arg.re), im: placed(arg.im) };
  }) as Args;
}

function valuesOf(arg: unknown): { values: number[]; exact: boolean } {
  if (typeof arg !== 'object') return { values: arg === undefined ? [] : [Number(arg)], exact: false };
  const planes = ArrayBuffer.isView(arg) ? [arg as Numbers] : Object.values<Numbers>(arg as never);
  const exact = !(planes[0] instanceof Float32Array || planes[0] instanceof Float64Array);
  return { values: planes.flatMap((plane) => [...plane]), exact };
}

function mismatch(expected: readonly number[], found: readonly number[], tolerance: number): string | undefined {
  const largest = expected.reduce(
    (most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most),
    0,
  );
  const at = expected.findIndex(
    (value, i) => value !== found[i] && !(Math.abs(value - found[i]) <= tolerance * largest),
  );
  return at < 0 ? undefined : `value ${at} is ${found[at]}, not ${expected[at]}`;
}

/** Runs a kernel's two routines on its example at several sizes, and throws where they differ or write what they should not. */
export function checkKernel<Args extends Argument[]>(
  kernel: Kernel<Args, unknown>,
  { sizes = usualSizes }: { readonly sizes?: readonly number[] } = {},
): void {
  const { name, writes, tolerance = 1e-5 } = kernel.routines;
  for (const size of sizes) {
    const forbid = (where: string | undefined, fault: string) => {
      if (where) throw new Error(`kernel \`${name}\` at size ${size}: ${fault} (${where})`);
    };
    const resultsOn = (backend: Backend) => {
      const kernels = kernelsFor(backend);
      return kernels.scoped(() => {
        const args = exampleOf(kernel, size, kernels);
        const before = args.map(valuesOf);
        const returned = valuesOf(kernel(kernels, ...args));
        const after = args.map(valuesOf);
        for (let i = writes; i < args.length; i++) {
          const fault = `on the ${backend} back end it changes argument ${i + 1}, though \`writes\` is ${writes}`;
          forbid(mismatch(before[i].values, after[i].values, 0), fault);
        }
        return [returned, ...after.slice(0, writes)];
      });
    };
    const [expected, found] = [resultsOn('ts'), resultsOn('simd')];
    expected.forEach(({ values, exact }, i) => {
      const fault = `the twin differs from the plain routine in ${i ? `argument ${i}` : 'what it returns'}`;
      forbid(mismatch(values, found[i].values, exact ? 0 : tolerance), fault);
    });
  }
}
