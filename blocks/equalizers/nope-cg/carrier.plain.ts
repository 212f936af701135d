import type { Planes } from '../../../src/api.js';

/** One carrier, in units where H has a mean column energy of 1 and y an energy of 1. */
export interface Carrier {
  readonly antennas: number;
  readonly users: number;
  readonly length: number;
  readonly H: Planes;
  readonly y: Planes;
  /** The energies of H's columns. */
  readonly gains: readonly number[];
}

/** The x that minimizes ‖y − Hx‖² + λ‖x‖² at the estimated λ = N0/Ex. */
export interface Solution {
  readonly x: Planes;
  /** For each user, the factor by which x is too small. */
  readonly biases: readonly number[];
  /** For each user, Ex·(1 − bias). */
  readonly uncertainties: readonly number[];
  /** For a search that ended short of the minimum, what its last two steps took off the cost, over what is left. */
  readonly progress?: number;
}
