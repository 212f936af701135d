import { InputError, suggest } from '../base/errors.js';
import { kernelsOn, type Kernels } from './kernels.js';
import { backends, type Backend } from '../kernels/machine.js';
import { SimdMachine } from '../kernels/simd/machine.js';
import { PlainMachine } from '../kernels/ts/machine.js';

export { backends, type Backend };

const made = new Map<Backend | undefined, Kernels>();

function make(backend?: Backend): Kernels {
  if (backend === 'ts') return kernelsOn(new PlainMachine());
  if (backend === 'simd') return kernelsOn(new SimdMachine());
  if (backend !== undefined)
    throw new InputError(`unknown back end \`${backend}\`; ${suggest(String(backend), backends)}`);
  try {
    return kernelsFor('simd');
  } catch (error) {
    console.warn(`rxsdr: WebAssembly SIMD is not available (${error}); using the slower TypeScript back end`);
    return kernelsFor('ts');
  }
}

/** A back end's kernels; by default SIMD, or plain TypeScript where that cannot run. */
export function kernelsFor(backend?: Backend): Kernels {
  if (!made.has(backend)) made.set(backend, make(backend));
  return made.get(backend)!;
}
