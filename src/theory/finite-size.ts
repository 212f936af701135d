// On i.i.d. Rayleigh fading, a linear equalizer's SINR is at most z exactly when a Poisson count of mean z/scale, plus
// the interferers that it spends an antenna on, reaches B. ZF spends one on each interferer and MRC on none; L-MMSE
// does so with probability ρz/(1 + ρz), where ρ is that interferer's gain over the user's own.
import type { LinearEqualizer } from './system.js';

export interface FadingUser {
  readonly antennas: number;
  /** Received power over N0. */
  readonly snr: number;
  /** The same for each of the other users. */
  readonly interferers: readonly number[];
}

/** A discrete distribution of the SINR, fine enough to average smooth functions far into their tails. */
export type SinrDistribution = readonly { readonly sinr: number; readonly probability: number }[];

const logFactorials = [0];
function logFactorial(n: number): number {
  while (logFactorials.length <= n) logFactorials.push(logFactorials.at(-1)! + Math.log(logFactorials.length));
  return logFactorials[n];
}

const poisson = (count: number, mean: number) => Math.exp(count * Math.log(mean) - mean - logFactorial(count));

/** P(Poisson ≥ count), from whichever side is the small one. */
export function poissonTail(count: number, mean: number): number {
  let sum = 0;
  if (mean < count) {
    for (let n = count, term = poisson(n, mean); term > 1e-17 * sum; term *= mean / ++n) sum += term;
    return sum;
  }
  for (let n = count - 1, term = poisson(n, mean); term > 1e-17 * sum; term *= n-- / mean) sum += term;
  return 1 - sum;
}

/** The distribution of the number of successes in independent trials with these odds. */
function successes(odds: readonly number[]): number[] {
  const trials = odds.length;
  if (trials > 0 && odds.every((value) => value === odds[0])) {
    const [logOdds, logNone] = [Math.log(odds[0]), -trials * Math.log1p(odds[0])];
    return Array.from({ length: trials + 1 }, (_, n) =>
      Math.exp(logFactorial(trials) - logFactorial(n) - logFactorial(trials - n) + n * logOdds + logNone),
    );
  }
  const chances = [1];
  for (const value of odds) {
    chances.push(0);
    for (let n = chances.length - 1; n >= 0; n--)
      chances[n] = (chances[n] + (n ? value * chances[n - 1] : 0)) / (1 + value);
  }
  return chances;
}

/** The SINR's distribution function, the scale of its Poisson count, and the power of z with which it leaves 0. */
function outageOf(equalizer: LinearEqualizer, { antennas, snr, interferers }: FadingUser) {
  if (equalizer !== 'lmmse') {
    const interference = equalizer === 'mrc' ? interferers.reduce((sum, power) => sum + power, 0) : 0;
    const scale = snr / (antennas + interference);
    const diversity = equalizer === 'mrc' ? antennas : antennas - interferers.length;
    return { scale, diversity, outage: (sinr: number) => poissonTail(diversity, sinr / scale) };
  }
  const scale = snr / antennas;
  const outage = (sinr: number) => {
    let enough = poissonTail(antennas, sinr / scale);
    let sum = 0;
    for (const [spent, chance] of successes(interferers.map((power) => (sinr * power) / snr)).entries()) {
      sum += chance * enough;
      if (spent < antennas) enough += poisson(antennas - spent - 1, sinr / scale);
    }
    return sum;
  };
  return { scale, diversity: antennas, outage };
}

/** `heavyTail` says that the mean of 1/SINR is infinite. */
export function sinrDistribution(equalizer: LinearEqualizer, user: FadingUser) {
  const { scale, diversity, outage } = outageOf(equalizer, user);
  if (diversity < 1) return { distribution: [{ sinr: 0, probability: 1 }], heavyTail: true };

  // The trapezoid rule on the density of ln SINR, downward until deep fades no longer count in any average.
  const step = Math.min(0.3, 0.6 / Math.sqrt(diversity));
  const nudge = step / 1000;
  const distribution: SinrDistribution[number][] = [];
  for (let sinr = scale * (diversity + 10 * Math.sqrt(diversity) + 30); ; sinr *= Math.exp(-step)) {
    const below = outage(sinr * Math.exp(-nudge));
    if (below > 1 - 1e-10) continue;
    const probability = ((outage(sinr * Math.exp(nudge)) - below) * step) / (2 * nudge);
    distribution.push({ sinr, probability });
    if (!(below > 1e-300) || (below < 1e-12 && sinr < 1e-9 ** (1 / diversity))) break;
  }
  return { distribution, heavyTail: diversity === 1 };
}
