import type { ComplexArray, Constellation, Kernels } from '../../src/api.js';

/** Whether an estimate is the constellation's points themselves, to float32's rounding, and so says nothing of its noise. */
export function holdsDecisions(estimate: ComplexArray, constellation: Constellation, kernels: Kernels): boolean {
  const { squaredError } = kernels.countErrors(estimate, kernels.decide(estimate, constellation));
  return squaredError.reduce((sum, value) => sum + value, 0) <= 1e-12 * constellation.power * estimate.re.length;
}
