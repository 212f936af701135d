// A breadth-first search over one stream's symbols, in which each path has its own Kalman estimate of the leak.
import { plain, type Planes } from '../../../src/api.js';
import { adjointTimes, dot, indices, plus, times, total, weighted, zeros } from '../shared/vectors.plain.js';

const { energy, part } = plain;

/** One user's stream z = x + V·c + noise, in units where the symbols have power 1. */
export interface Stream {
  readonly z: Planes;
  readonly noisePowers: readonly number[];
  /** T×R. */
  readonly V: Planes;
  /** c's prior variances. */
  readonly couplingPowers: readonly number[];
}

/** Symbols for the times so far, the last first, with the estimate of c that follows from them. */
interface Path {
  readonly cost: number;
  readonly point: number;
  readonly earlier?: Path;
  readonly couplings: Planes;
}

type Points = readonly (readonly [re: number, im: number])[];

const mostPaths = 32;
/** A path that is e¹⁰ times less likely than the best is given up. */
const widestGap = 10;

/** The Kalman filter's step for an observation v·c + noise, which is the same on every path. It updates `covariance`. */
function kalmanStep(covariance: Planes, v: Planes, noisePower: number): { gain: Planes; variance: number } {
  const size = v.re.length;
  const conjugate = { re: v.re, im: v.im.map((value) => -value) };
  const spread = times(covariance, conjugate);
  const variance = noisePower + Math.max(dot(conjugate, spread)[0], 0);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      covariance.re[i * size + j] -= (spread.re[i] * spread.re[j] + spread.im[i] * spread.im[j]) / variance;
      covariance.im[i * size + j] -= (spread.im[i] * spread.re[j] - spread.re[i] * spread.im[j]) / variance;
    }
  }
  return { gain: weighted(spread, () => 1 / variance), variance };
}

/** The likeliest continuations of `paths` by one symbol, of which z is seen. */
function extend(
  paths: readonly Path[],
  [re, im]: number[],
  v: Planes,
  step: ReturnType<typeof kalmanStep>,
  points: Points,
): Path[] {
  const options: { cost: number; point: number; earlier: Path; missRe: number; missIm: number }[] = [];
  let least = Infinity;
  for (const earlier of paths) {
    let [x, y] = [re, im];
    for (let r = 0, c = earlier.couplings; r < v.re.length; r++) {
      x -= v.re[r] * c.re[r] - v.im[r] * c.im[r];
      y -= v.re[r] * c.im[r] + v.im[r] * c.re[r];
    }
    for (let point = 0; point < points.length; point++) {
      const [missRe, missIm] = [x - points[point][0], y - points[point][1]];
      const cost = earlier.cost + (missRe * missRe + missIm * missIm) / step.variance;
      if (cost < least + widestGap) options.push({ cost, point, earlier, missRe, missIm });
      least = Math.min(least, cost);
    }
  }
  return options
    .filter(({ cost }) => cost < least + widestGap)
    .toSorted((a, b) => a.cost - b.cost)
    .slice(0, mostPaths)
    .map(({ cost, point, earlier, missRe, missIm }) => ({
      cost,
      point,
      earlier,
      couplings: plus(earlier.couplings, step.gain, missRe, missIm),
    }));
}

/** Each symbol's mean and variance over the likeliest paths; nothing if the stream is not finite. */
export function searchSequence({ z, noisePowers, V, couplingPowers }: Stream, points: Points) {
  const [length, count] = [noisePowers.length, couplingPowers.length];
  // The search starts from what Gaussian symbols would say of c, at the times where the interferers are weakest.
  const shares = couplingPowers.map((power) => power / (power + 1));
  const covariance = zeros(count * count);
  shares.forEach((share, r) => (covariance.re[r * count + r] = share));
  const strengths = indices(length).map((time) => energy(V, time * count, (time + 1) * count));
  const order = indices(length).toSorted((a, b) => strengths[a] - strengths[b]);
  let paths: Path[] = [{ cost: 0, point: 0, couplings: weighted(adjointTimes(V, z), (r) => shares[r]) }];
  for (const time of order) {
    const v = part(V, time, count);
    paths = extend(paths, [z.re[time], z.im[time]], v, kalmanStep(covariance, v, noisePowers[time]), points);
  }
  if (paths.length === 0) return undefined;

  const weights = paths.map(({ cost }) => Math.exp(paths[0].cost - cost));
  const [means, powers, sum] = [zeros(length), new Float64Array(length), total(weights)];
  paths.forEach((last, i) => {
    for (let path = last, depth = length - 1; path.earlier; path = path.earlier, depth--) {
      const [time, [re, im], weight] = [order[depth], points[path.point], weights[i] / sum];
      means.re[time] += weight * re;
      means.im[time] += weight * im;
      powers[time] += weight * (re * re + im * im);
    }
  });
  return { means, variances: powers.map((power, time) => Math.max(power - energy(means, time, time + 1), 0)) };
}
