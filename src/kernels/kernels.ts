import { ampKernels } from './groups/amp.js';
import { arrayKernels } from './groups/arrays.js';
import { equalizerKernels } from './groups/equalizers.js';
import { fourierKernels } from './groups/fourier.js';
import { frontEndKernels } from './groups/front-end.js';
import { matrixKernels } from './groups/matrices.js';
import { randomKernels } from './groups/random.js';
import { ridgeKernels } from './groups/ridge.js';
import { softSymbolKernels } from './groups/soft-symbols.js';
import { symbolKernels } from './groups/symbols.js';
import type { Machine } from './machine.js';

export const kernelsOn = (machine: Machine) => ({
  backend: machine.backend,
  /** Runs `task` on reusable memory; only the arrays that it returns outlive it. Blocks are run this way already. */
  scoped: <T>(task: () => T): T => machine.scoped(task),
  ...ampKernels(machine),
  ...arrayKernels(machine),
  ...equalizerKernels(machine),
  ...fourierKernels(machine),
  ...frontEndKernels(machine),
  ...matrixKernels(machine),
  ...randomKernels(machine),
  ...ridgeKernels(machine),
  ...softSymbolKernels(machine),
  ...symbolKernels(machine),
});

/** The hot loops. Each returns new arrays and leaves its arguments alone. */
export interface Kernels extends ReturnType<typeof kernelsOn> {}
