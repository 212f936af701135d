import type { Kernels } from '../../../src/api.js';
import type { Link } from './link.js';
import { sumRows } from './weigh.plain.js';

/** Moves `value` towards 0 by `margin`. */
const beyond = (value: number, margin: number) => Math.sign(value) * Math.max(Math.abs(value) - margin, 0);
const within = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

/** A blur counts as proven beyond this many standard deviations. */
const doubt = 3;

/** How the constellation lies in the streams: its amplitude, and the variance by which each user's points are blurred. */
export class SymbolFit {
  /** What `weigh` gathers. */
  readonly sums: Float32Array;
  /** The blur that the symbols prove beyond chance. Believing in more would waste what the constellation says. */
  readonly blurs: Float32Array;
  /** The blur to expect, which is for the reported variance. */
  readonly likelyBlurs: Float32Array;

  constructor(
    kernels: Kernels,
    private readonly link: Link,
    public amplitude: number,
  ) {
    this.sums = kernels.blank(Float32Array, sumRows.count * link.width);
    this.blurs = kernels.real(link.width);
    this.likelyBlurs = kernels.real(link.width);
  }

  /** From the estimates' energy alone, which cannot lock onto the wrong points. */
  toPower(): void {
    this.rescale(Math.sqrt(Math.max(this.total(sumRows.power) / this.total(sumRows.powerWeight), 0)));
  }

  /** A step of expectation maximization for the amplitude, and one of Fisher's scoring for the blurs. */
  toConstellation(): void {
    this.rescale(this.total(sumRows.overlap) / this.total(sumRows.energy));
    const { sums, blurs, likelyBlurs } = this;
    const { users, width, carriers, length } = this.link;
    const information = this.total(sumRows.information);
    if (!(information > 0)) return;
    let believed = 0;
    for (let user = 0; user < users; user++)
      believed += (blurs[user] * sums[sumRows.information * width + user]) / information;
    const pooled = believed + this.total(sumRows.surprise) / information;
    // By how much the estimate would scatter if there were no blur.
    const scatter = 1 / Math.sqrt(information);
    const chance = Math.max(scatter - believed / Math.sqrt(carriers * length * users), 0.1 * scatter);
    const [proven, likely] = [
      pooled > doubt * chance ? pooled - (doubt * chance) ** 2 / pooled : 0,
      Math.max(pooled - 0.3 * chance, 0),
    ];
    // A user's own symbols count as far as there are enough of them, and as they differ from the others' beyond chance.
    const trust = (carriers * length) / (carriers * length + 16);
    for (let user = 0; user < users; user++) {
      const own = sums[sumRows.information * width + user];
      if (!(own > 0)) continue;
      const gap = blurs[user] + sums[sumRows.surprise * width + user] / own - Math.max(pooled, 0);
      const difference = trust * beyond(gap, 2.5 / Math.sqrt(own));
      blurs[user] = within(proven + difference, 0, 4);
      likelyBlurs[user] = Math.max(likely + difference, 0);
    }
  }

  private total(row: number): number {
    let sum = 0;
    for (let user = 0; user < this.link.users; user++) sum += this.sums[row * this.link.width + user];
    return sum;
  }

  private rescale(factor: number): void {
    if (!Number.isNaN(factor)) this.amplitude *= within(factor, 0.5, 2);
  }
}
