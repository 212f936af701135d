import { total } from '../shared/vectors.plain.js';

const offsets = [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5];

/** −log₂ of the prior of log₂ λ. Where y says little, it keeps clear of both zero forcing and the matched filter. */
const prior = (octaves: number) => 2 * Math.log2(1 + 2 ** octaves) - 0.25 * octaves;

/** The posterior mean of log₂ λ, given −log₂ of its likelihood, on a grid that closes in until it resolves the posterior. */
export function posteriorMean(implausibility: (octaves: number) => number): number {
  for (let centre = -17, spacing = 6; ; spacing /= 4) {
    const grid = offsets.map((offset) => centre + spacing * offset);
    const scores = grid.map((octaves) => implausibility(octaves) + prior(octaves));
    const weights = scores.map((score) => 2 ** (Math.min(...scores) - score));
    const moment = (order: number) => total(offsets.map((offset, i) => offset ** order * weights[i])) / total(weights);
    centre += spacing * moment(1);
    if (moment(2) - moment(1) ** 2 > 0.25 || spacing < 0.1) return centre;
  }
}
