import type { Constellation, Planes } from '../../../src/api.js';

/** Whether so few QAM symbols leave their power too uncertain to decide them by. */
export const isAmbiguous = ({ spacing, bits }: Constellation, symbols: number): boolean =>
  bits > 2 && spacing > 0 && symbols * spacing ** 2 < 4;

/**
 * The factor by which square QAM must be enlarged to fit z best. Trials span what the symbols' energy leaves open, and
 * each is refined by least squares on its own decisions.
 */
export function bestScale(z: Planes, precisions: ArrayLike<number>, { spacing, bits }: Constellation): number {
  const outermost = 2 ** (bits / 2 - 1) - 0.5;
  let [weights, squares] = [0, 0];
  for (let i = 0; i < precisions.length; i++) {
    const clarity = precisions[i] / (1 + precisions[i]);
    weights += clarity;
    squares += clarity ** 2;
  }
  const deviation = (0.33 * Math.sqrt(squares)) / weights;
  let [best, leastCost] = [1, Infinity];
  const step = 0.3 / outermost;
  for (
    let trial = -Math.ceil(Math.min(3 * deviation, 0.9) / step);
    trial * step < Math.min(3 * deviation, 0.9) + step;
    trial++
  ) {
    const unit = 2 * spacing * Math.exp(trial * step);
    let [overlap, energy, observed] = [0, 0, 0];
    for (const plane of [z.re, z.im]) {
      for (let i = 0; i < precisions.length; i++) {
        const value = Math.abs(plane[i]);
        const level = Math.min(Math.floor(value / unit) + 0.5, outermost);
        overlap += precisions[i] * value * level;
        energy += precisions[i] * level * level;
        observed += precisions[i] * value * value;
      }
    }
    const scale = overlap / energy / (2 * spacing);
    // Where two scales fit alike, the one that the energy suggests wins.
    const cost = observed - overlap ** 2 / energy + 0.25 * (Math.log(scale) / deviation) ** 2;
    if (cost < leastCost) [best, leastCost] = [scale, cost];
  }
  return best;
}
