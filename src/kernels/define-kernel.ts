import { InputError } from '../base/errors.js';
import type { Random } from '../base/keyed-random.js';
import type { ComplexArray } from '../frames/complex-array.js';
import type { Argument, Machine, Routines } from './machine.js';

/** What an example's arguments are made from. */
export interface ExampleParts {
  /** From 1 up, and mostly no multiple of the lanes. Let every dimension follow it. */
  readonly size: number;
  readonly random: Random;
  /** Gaussian samples of unit power. */
  readonly complex: (count: number) => ComplexArray;
  /** Uniform between 0.5 and 1.5. */
  readonly real: (count: number) => Float32Array;
}

export interface KernelDefinition<Args extends Argument[], Result> extends Routines<Args, Result> {
  /** Arguments on which `checkKernel` compares the two routines. */
  readonly example: (parts: ExampleParts) => readonly Argument[];
  /** How far their floats may lie apart, as a share of an array's largest; 1e-5 unless stated. Integers must be equal. */
  readonly tolerance?: number;
}

/** Called with a block's `kernels` and the routine's arguments, it runs the routine that suits the back end. */
export interface Kernel<Args extends Argument[], Result> {
  (kernels: Pick<Machine, 'run'>, ...args: Args): Result;
  readonly routines: KernelDefinition<Args, Result>;
}

/** States a hot loop: a plain routine and, optionally, a SIMD twin that works on the same arrays without a copy. */
export function defineKernel<Args extends Argument[], Result extends number | void>(
  routines: KernelDefinition<Args, Result>,
): Kernel<Args, Result> {
  const { name, writes, plain, simd } = routines;
  const refuse = (reason: string) => new InputError(`kernel \`${name}\` ${reason}`);
  if (typeof plain !== 'function') throw refuse('lacks its `plain` routine');
  if (!Number.isInteger(writes) || writes < 0) throw refuse('must say in `writes` how many arguments it writes to');
  if ('simd' in routines && typeof simd?.binary !== 'string') {
    throw refuse('needs as its `simd` the default export of the NAME.wasm.js that `rxsdr build` makes of NAME.simd.ts');
  }
  const kernel = (kernels: Pick<Machine, 'run'>, ...args: Args) => kernels.run(routines, args) as Result;
  return Object.assign(kernel, { routines });
}
