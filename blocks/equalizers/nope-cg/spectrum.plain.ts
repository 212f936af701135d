// The large-system model of L-MMSE on correlated antennas. A user of gain g has the bias g/(g + θ), where
// θ² = λ² + 2sλt + t², t = θ·Σbias/B is the interference, and the spread s is the mean squared eigenvalue of the antennas'
// correlation matrix. That is exact for independent antennas (s = 1) and for exponential correlation; s is fitted.
import { total } from '../shared/vectors.plain.js';
import type { Carrier } from './carrier.plain.js';

export const biasesAt = ({ gains }: Carrier, theta: number): number[] => gains.map((gain) => gain / (gain + theta));

/** The degrees of freedom that the estimate takes from each column of y. */
export const freedomAt = (carrier: Carrier, theta: number): number => total(biasesAt(carrier, theta));

const interferenceAt = (carrier: Carrier, theta: number) => (theta * freedomAt(carrier, theta)) / carrier.antennas;

/** Moves θ towards its fixed point. */
export function settle(carrier: Carrier, theta: number, ridge: number, spread: number, passes: number): number {
  for (let pass = 0; pass < passes; pass++) {
    const interference = interferenceAt(carrier, theta);
    theta = Math.sqrt(ridge ** 2 + interference * (2 * spread * ridge + interference));
  }
  return theta;
}

function spreadAt(theta: number, ridge: number, interference: number): number {
  const spread = (theta ** 2 - ridge ** 2 - interference ** 2) / (2 * ridge * interference);
  return spread > 1 ? Math.min(spread, 1000) : 1;
}

/**
 * The spread at which the model gives the `measured` wᴴ(HᴴH + λI)⁻¹w, for w = (g + λ)·x with the users' energies
 * `weights`. The model's value is Σ weight/(g + θ) times dθ/dλ.
 */
export function fitSpread(
  carrier: Carrier,
  theta: number,
  ridge: number,
  weights: readonly number[],
  measured: number,
): number {
  for (let pass = 0; pass < 5; pass++) {
    const interference = interferenceAt(carrier, theta);
    const spread = spreadAt(theta, ridge, interference);
    const squares = total(biasesAt(carrier, theta).map((bias) => bias ** 2));
    const slack = Math.max(theta - ((spread * ridge + interference) * squares) / carrier.antennas, 1e-3 * theta);
    const weighted = total(carrier.gains.map((gain, user) => weights[user] / (gain + theta)));
    const predicted = (weighted * (ridge + spread * interference)) / slack;
    theta *= measured > 0.25 * predicted ? Math.min(measured / predicted, 4) : 0.25;
  }
  return spreadAt(theta, ridge, interferenceAt(carrier, theta));
}
