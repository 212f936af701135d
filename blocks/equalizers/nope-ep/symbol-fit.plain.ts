import type { Planes } from '../../../src/api.js';
import { total } from '../shared/vectors.plain.js';
import type { Problem } from './problem.js';

/** One column's estimates z with their precisions, and the symbols' posterior. */
export interface Evidence {
  readonly z: Planes;
  readonly precisions: readonly number[];
  readonly mean: Planes;
  readonly variances: readonly number[];
}

/** Moves `value` towards 0 by `margin`. */
const beyond = (value: number, margin: number) => Math.sign(value) * Math.max(Math.abs(value) - margin, 0);
const within = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

/** A blur counts as proven beyond this many standard deviations. */
const doubt = 3;

/** How the constellation lies in the streams: its amplitude, and the variance by which each user's points are blurred. */
export class SymbolFit {
  /** The blur that the symbols prove beyond chance, for all and for each user. Believing in more would waste what the constellation says. */
  provenBlur = 0;
  readonly blurs: Float64Array;
  /** The blur to expect, which is for the reported variance. */
  readonly likelyBlurs: Float64Array;

  constructor(
    private readonly problem: Problem,
    public amplitude: number,
  ) {
    this.blurs = new Float64Array(problem.users);
    this.likelyBlurs = new Float64Array(problem.users);
  }

  rescale(factor: number): void {
    if (!Number.isNaN(factor)) this.amplitude *= within(factor, 0.5, 2);
  }

  /** A step of expectation maximization for the amplitude, and one of Fisher's scoring for the blurs. */
  toConstellation(frame: readonly Evidence[]): void {
    // With w a precision: Σ w·Re(z·E[x]*) and Σ w·E|x|², and for each user Σ w²(E|z − x|² − 1/w) and Σ w².
    let [overlap, energy] = [0, 0];
    const [surprises, informations] = [[...this.blurs].fill(0), [...this.blurs].fill(0)];
    for (const { z, precisions, mean, variances } of frame) {
      precisions.forEach((w, user) => {
        const miss = (z.re[user] - mean.re[user]) ** 2 + (z.im[user] - mean.im[user]) ** 2 + variances[user];
        overlap += w * (z.re[user] * mean.re[user] + z.im[user] * mean.im[user]);
        energy += w * (mean.re[user] ** 2 + mean.im[user] ** 2 + variances[user]);
        surprises[user] += w * (w * miss - 1);
        informations[user] += w * w;
      });
    }
    this.rescale(overlap / energy);
    if (total(informations) > 0) this.fitBlurs(surprises, informations);
  }

  private fitBlurs(surprises: readonly number[], informations: readonly number[]): void {
    const { blurs, likelyBlurs } = this;
    const { users, columns } = this.problem;
    const information = total(informations);
    const believed = total(informations.map((own, user) => own * blurs[user])) / information;
    const pooled = believed + total(surprises) / information;
    // By how much the estimate would scatter if there were no blur.
    const scatter = 1 / Math.sqrt(information);
    const chance = Math.max(scatter - believed / Math.sqrt(columns * users), 0.1 * scatter);
    this.provenBlur = pooled > doubt * chance ? pooled - (doubt * chance) ** 2 / pooled : 0;
    const likely = Math.max(pooled - 0.3 * chance, 0);
    // A user's own symbols count as far as there are enough of them, and as they differ from the others' beyond chance.
    const trust = columns / (columns + 16);
    informations.forEach((own, user) => {
      if (!(own > 0)) return;
      const lead = blurs[user] + surprises[user] / own - Math.max(pooled, 0);
      const difference = trust * beyond(lead, 2.5 / Math.sqrt(own));
      blurs[user] = within(this.provenBlur + difference, 0, 4);
      likelyBlurs[user] = Math.max(likely + difference, 0);
    });
  }
}
