// A 95% interval for an error rate whose errors come in bursts. Frames are independent; the trials in one are not.

/** Sums over frames, of which each had e errors in s trials. */
export interface Bursts {
  /** Frames with at least one error. */
  count: number;
  ee: number;
  es: number;
  ss: number;
  /** The extremes of e / s. */
  lowest: number;
  highest: number;
}

export const noBursts = (): Bursts => ({ count: 0, ee: 0, es: 0, ss: 0, lowest: 1, highest: 0 });

export function addFrame(bursts: Bursts, errors: number, trials: number): void {
  if (trials === 0) return;
  if (errors > 0) bursts.count++;
  bursts.ee += errors * errors;
  bursts.es += errors * trials;
  bursts.ss += trials * trials;
  bursts.lowest = Math.min(bursts.lowest, errors / trials);
  bursts.highest = Math.max(bursts.highest, errors / trials);
}

export function addBursts(bursts: Bursts, later: Bursts): void {
  for (const key of ['count', 'ee', 'es', 'ss'] as const) bursts[key] += later[key];
  bursts.lowest = Math.min(bursts.lowest, later.lowest);
  bursts.highest = Math.max(bursts.highest, later.highest);
}

const tail = 0.025;
const normalQuantile = 1.959964;

/** Paulson's approximation to the quantile of Beta(a, b) that lies z standard normal deviations out. */
function betaQuantile(a: number, b: number, z: number): number {
  const [va, vb] = [1 / (9 * a), 1 / (9 * b)];
  const [ma, mb] = [1 - va, 1 - vb];
  const room = mb * mb - z * z * vb;
  if (room <= 0 && z > 0) return 1;
  const root = (ma * mb + z * Math.sqrt(va * mb * mb + vb * ma * ma - z * z * va * vb)) / room;
  const odds = (a / b) * root ** 3;
  return odds > 0 ? odds / (1 + odds) : 0;
}

/**
 * Each end is a quantile of the frames' mean rate under Dirichlet weights, with one unseen frame added at that end.
 * The unseen frame lies far beyond the seen ones while those are few. For frames of one trial this is Clopper–Pearson.
 */
export function intervalOf(bursts: Bursts, errors: number, trials: number, frames: number): [number, number] | null {
  if (trials === 0) return null;
  if (errors === 0) return [0, -Math.expm1(Math.log(tail) / frames)];
  const rate = errors / trials;
  const scatter = Math.max(0, bursts.ee - 2 * rate * bursts.es + rate * rate * bursts.ss) / (trials / frames) ** 2;
  const end = (unseen: number, z: number) => {
    const mean = (frames * rate + unseen) / (frames + 1);
    const variance = (scatter + (frames / (frames + 1)) * (unseen - rate) ** 2) / ((frames + 1) * (frames + 2));
    const weight = (mean * (1 - mean)) / variance - 1;
    return Number.isFinite(weight) ? betaQuantile(mean * weight, (1 - mean) * weight, z) : mean;
  };
  const oneError = frames / trials;
  const best = Math.max(0, bursts.lowest * (1 - 1 / frames) ** 2 - oneError);
  const worst = Math.min(1, bursts.highest ** ((1 - 1 / bursts.count) ** 2) + oneError);
  return [Math.min(rate, end(best, -normalQuantile)), Math.max(rate, end(worst, normalQuantile))];
}
