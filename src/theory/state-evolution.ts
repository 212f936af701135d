import { readNumber } from '../contract/params.js';
import { checkEqualizer, type LargeSystem, type LinearEqualizer, mean, readSystem } from './system.js';

/**
 * The error variance σ²ₜ of MMSE-AMP and NOPE after each iteration, from the first. With `assumedSignalPower` it
 * follows the coupled equations, in which θ² is the variance that the receiver believes it has.
 */
export function stateEvolution(system: LargeSystem, iterations: number): number[] {
  const { ratio, noisePower, signalPower, gains, assumedSignalPower } = readSystem(system);
  const count = readNumber(iterations, 'iterations', { integer: true, min: 1, max: 1e6 });
  const load = ratio * mean(gains, (gain) => gain);
  let actual = noisePower + load * signalPower;
  let believed = noisePower + load * assumedSignalPower;
  const variances = [actual];
  while (variances.length < count) {
    const interference = mean(gains, (gain) => {
      const total = assumedSignalPower * gain + believed;
      return (believed / total) ** 2 * signalPower * gain + ((assumedSignalPower * gain) / total) ** 2 * actual;
    });
    const shrink = mean(gains, (gain) => (assumedSignalPower * gain) / (assumedSignalPower * gain + believed));
    actual = noisePower + ratio * interference;
    believed = noisePower + ratio * shrink * believed;
    variances.push(actual);
  }
  return variances;
}

/** Solves θ² = N0 + β·mean(Pθ²/(P + θ²)) by bisection: near β = 1 and at high SNR, iterating would take for ever. */
function tseHanly(ratio: number, noisePower: number, powers: readonly number[]): number {
  let low = Math.max(noisePower, 1e-150 * powers[0]);
  let high = noisePower + ratio * mean(powers, (power) => power);
  for (let step = 0; step < 64; step++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    const tooLow = noisePower / middle + (ratio - 1) > ratio * mean(powers, (power) => middle / (power + middle));
    if (tooLow) low = middle;
    else high = middle;
  }
  return high;
}

/**
 * σ², the error variance of the unbiased estimate for a user of gain 1. For `lmmse` it is the fixed point of
 * `stateEvolution`. For `zf` it is infinite unless there are more antennas than users.
 */
export function errorVariance(equalizer: LinearEqualizer, system: LargeSystem): number {
  checkEqualizer(equalizer);
  const { ratio, noisePower, signalPower, gains, assumedSignalPower } = readSystem(system);
  if (equalizer === 'mrc') return noisePower + ratio * signalPower * mean(gains, (gain) => gain);
  if (equalizer === 'zf') return ratio < 1 ? noisePower / (1 - ratio) : Infinity;
  if (noisePower === 0 && ratio <= 1) return 0;

  const powers = gains.map((gain) => assumedSignalPower * gain);
  const believed = tseHanly(ratio, noisePower, powers);
  // Given θ², the equation for σ² is linear. This form of its solution subtracts nothing.
  const leak = ratio * mean(powers, (power) => (power / (power + believed)) * (believed / (power + believed)));
  return (noisePower + (signalPower / assumedSignalPower) * believed * leak) / (noisePower / believed + leak);
}
