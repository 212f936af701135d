import { ampKernels } from '../kernels/groups/amp.js';
import { arrayKernels } from '../kernels/groups/arrays.js';
import { equalizerKernels } from '../kernels/groups/equalizers.js';
import { fourierKernels } from '../kernels/groups/fourier.js';
import { frontEndKernels } from '../kernels/groups/front-end.js';
import { matrixKernels } from '../kernels/groups/matrices.js';
import { randomKernels } from '../kernels/groups/random.js';
import { ridgeKernels } from '../kernels/groups/ridge.js';
import { softSymbolKernels } from '../kernels/groups/soft-symbols.js';
import { symbolKernels } from '../kernels/groups/symbols.js';
import type { Machine } from '../kernels/machine.js';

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
