// First estimates of the factor by which the amplitude is too small.
import { indices, total } from '../shared/vectors.plain.js';
import type { Problem } from './problem.js';
import type { Streams } from './streams.plain.js';

/** Every estimate of the frame with its precision w, and its `clarity`: the symbol's share of its power. */
const estimatesOf = (streams: Streams) =>
  indices(streams.problem.columns).flatMap((column) => {
    const { z, precisions } = streams.symbols(column);
    return precisions.map((w, user) => ({ re: z.re[user], im: z.im[user], w, clarity: w / (1 + w) }));
  });

/** From the estimates' energy alone, which cannot lock onto the wrong points. */
export function scaleByEnergy(streams: Streams): number {
  const estimates = estimatesOf(streams);
  const power = total(estimates.map(({ re, im, w, clarity }) => clarity ** 2 * (re ** 2 + im ** 2 - 1 / w)));
  return Math.sqrt(Math.max(power / total(estimates.map(({ clarity }) => clarity ** 2)), 0));
}

/** Whether so few QAM symbols leave their power too uncertain to decide them by. */
export const isAmbiguous = ({ alphabet: [, levels, axes], columns, users, gap }: Problem): boolean =>
  axes === 2 && levels > 2 && columns * users * gap < 16;

/** For square QAM. Trials span what the symbols' energy leaves open, and each is refined by least squares on its own decisions. */
export function scaleByDecisions(streams: Streams): number {
  const estimates = estimatesOf(streams);
  const [outermost, distance] = [streams.problem.alphabet[1] / 2 - 0.5, Math.sqrt(streams.problem.gap)];
  const clarities = estimates.map(({ clarity }) => clarity);
  const deviation = (0.33 * Math.sqrt(total(clarities.map((clarity) => clarity ** 2)))) / total(clarities);
  const [step, span] = [0.3 / outermost, Math.min(3 * deviation, 0.9)];
  let [best, leastCost] = [1, Infinity];
  for (let trial = -Math.ceil(span / step); trial * step < span + step; trial++) {
    const unit = distance * Math.exp(trial * step);
    let [overlap, energy, observed] = [0, 0, 0];
    for (const { re, im, w } of estimates) {
      for (const value of [Math.abs(re), Math.abs(im)]) {
        const level = Math.min(Math.floor(value / unit) + 0.5, outermost);
        overlap += w * value * level;
        energy += w * level * level;
        observed += w * value * value;
      }
    }
    const scale = overlap / energy / distance;
    // Where two scales fit alike, the one that the energy suggests wins.
    const cost = observed - overlap ** 2 / energy + 0.25 * (Math.log(scale) / deviation) ** 2;
    if (cost < leastCost) [best, leastCost] = [scale, cost];
  }
  return best;
}
