import { unknownVariance, type Alphabet, type ComplexArray, type Kernels } from '../../../src/api.js';
import type { Equalized } from '../shared/iterative.js';
import type { Interferers } from './interferers.js';
import { gatherKernel, observeKernel, separateKernel, weighKernel } from './kernel.js';
import { unheard } from './layout.js';
import type { Link } from './link.js';
import { Noise, settled } from './noise.js';
import { sumRows } from './weigh.plain.js';

const damping = 0.8;
const doubt = 1;
const kin = 16;
const ownDoubt = 2;
const warm = 2;
const fits = 1;

/** Means and variances, in a row of users for each column. */
type Gaussians = readonly [means: ComplexArray, variances: Float32Array];

/**
 * Expectation propagation on one frame. After the channel is undone, a user's stream holds
 * amplitude·(symbol + blur) + leak, where the leak comes from the interferers and the blur is whatever else is there.
 */
export class Propagation {
  readonly noise: Noise;
  amplitude: number;
  /** For each user, the variance of the blur. */
  readonly blurs: Float32Array;
  /** What the channel and the other users say of each stream. */
  private readonly heard: Gaussians;
  /** What stands for the constellation, for each symbol. */
  private readonly priors: Gaussians;
  private readonly leaks: Gaussians;
  private readonly beliefs: ComplexArray;
  /** For each column, how far the beliefs have moved since it was observed. */
  private readonly moves: Float32Array;
  private readonly unsettled: Int32Array;
  private readonly sums: Float32Array;

  constructor(
    private readonly kernels: Kernels,
    private readonly link: Link,
    private readonly alphabet: Alphabet,
    private readonly interferers?: Interferers,
  ) {
    const { carriers, antennas, users, length, width } = link;
    const [shape, columns] = [[carriers, length, width] as const, carriers * length];
    const gaussians = (variance: number): Gaussians => [
      kernels.complex(shape),
      kernels.real(columns * width, variance),
    ];
    this.heard = gaussians(unheard);
    this.priors = gaussians(1);
    this.leaks = gaussians(0);
    this.beliefs = kernels.complex(shape);
    this.blurs = kernels.real(width);
    this.moves = kernels.real(columns, Infinity);
    this.unsettled = kernels.blank(Int32Array, columns);
    this.sums = kernels.blank(Float32Array, sumRows.count * width);
    this.noise = new Noise(kernels, link, interferers);
    this.amplitude = Math.sqrt((this.noise.received * antennas) / users);
  }

  run(iterations: number): void {
    this.startLeaks();
    // Until the powers are roughly right, the symbols count as Gaussian.
    for (let pass = this.noise.evident ? 0 : warm; pass > 0; pass--) {
      this.observe();
      this.weigh(1);
      this.fitPower();
      this.noise.refit(1, this.moves);
    }
    for (let iteration = 1; this.observe(); iteration++) {
      if (iteration === 1) {
        this.weigh(1);
        this.fitPower();
        for (let pass = fits; pass > 0; pass--) {
          this.weigh(1);
          this.fitConstellation();
        }
      }
      this.weigh(iteration < iterations ? damping : 1);
      this.fitConstellation();
      if (iteration === iterations) break;
      this.noise.refit(1, this.moves);
    }
  }

  /** In the units of the frame, in which x is `unit` times larger. */
  result(unit: number): Equalized {
    const { carriers, users, length } = this.link;
    const estimate = this.kernels.blankComplex([carriers, users, length]);
    const variance = this.kernels.blank(Float32Array, carriers * users);
    gatherKernel(this.kernels, estimate, variance, ...this.heard, ...this.leaks, unit, carriers, users, length);
    for (let i = 0; i < variance.length; i++) {
      const whole = unit ** 2 * (variance[i] + this.amplitude ** 2 * this.blurs[i % users]);
      variance[i] = variance[i] < 0.5 * unheard && whole < unknownVariance ? whole : unknownVariance;
    }
    return { estimate, variance };
  }

  /** The first leaks come from zero forcing, which needs no belief about the other users. */
  private startLeaks(): void {
    if (!this.interferers) return;
    const { forced, noiseGains, length, width } = this.link;
    const variances = this.kernels.blank(Float32Array, forced.re.length);
    this.noise.powers.forEach((power, column) => {
      const first = Math.floor(column / length) * width;
      for (let user = 0; user < width; user++) variances[column * width + user] = power * noiseGains[first + user];
    });
    this.separate([forced, variances]);
  }

  /** Returns whether any column still needed it. */
  private observe(): boolean {
    const { kernels, link, noise, moves, unsettled } = this;
    let count = 0;
    for (let column = 0; column < moves.length; column++) {
      if (!(moves[column] > settled)) continue;
      unsettled[count++] = column;
      moves[column] = 0;
    }
    if (count === 0) return false;
    observeKernel(
      kernels,
      ...this.heard,
      noise.residuals,
      noise.freedoms,
      link.gram,
      link.matched,
      link.forced,
      ...this.priors,
      ...this.leaks,
      this.blurs,
      noise.powers,
      unsettled,
      count,
      this.amplitude,
      link.users,
      link.length,
    );
    this.separate(this.heard);
    return true;
  }

  private separate(heard: Gaussians): void {
    if (!this.interferers) return;
    const { waveforms, couplingPowers, jitters } = this.interferers;
    const [carriers, length, count] = waveforms.shape;
    separateKernel(
      this.kernels,
      ...this.leaks,
      ...heard,
      ...this.priors,
      this.blurs,
      waveforms,
      couplingPowers,
      jitters,
      this.amplitude,
      carriers,
      this.link.width,
      length,
      count,
    );
  }

  private weigh(kept: number): void {
    const { kernels, sums, priors, beliefs, moves, heard, leaks, blurs, amplitude } = this;
    weighKernel(
      kernels,
      sums,
      ...priors,
      beliefs,
      moves,
      ...heard,
      ...leaks,
      blurs,
      amplitude,
      kept,
      moves.length,
      this.link.width,
      ...this.alphabet,
    );
  }

  private sum(row: number): number {
    let sum = 0;
    for (let user = 0; user < this.link.users; user++) sum += this.sums[row * this.link.width + user];
    return sum;
  }

  private rescale(factor: number): void {
    if (factor > 0) this.amplitude *= Math.min(Math.max(factor, 0.5), 2);
  }

  private fitPower(): void {
    this.rescale(Math.sqrt(Math.max(this.sum(sumRows.power) / this.sum(sumRows.powerWeight), 0.25)));
  }

  private fitConstellation(): void {
    const { sums, blurs } = this;
    const { users, width } = this.link;
    const [overlap, energy] = [this.sum(sumRows.overlap), this.sum(sumRows.energy)];
    this.rescale(overlap / energy);
    const information = this.sum(sumRows.information);
    if (!(information > 0)) return;
    let believed = 0;
    for (let user = 0; user < users; user++) believed += blurs[user] * sums[sumRows.information * width + user];
    const pooled = Math.max((believed + this.sum(sumRows.surprise) - doubt * Math.sqrt(information)) / information, 0);
    for (let user = 0; user < users; user++) {
      const own = sums[sumRows.information * width + user];
      if (!(own > 0)) continue;
      const gap = blurs[user] + sums[sumRows.surprise * width + user] / own - pooled;
      const beyondChance = Math.sign(gap) * Math.max(Math.abs(gap) - ownDoubt / Math.sqrt(own), 0);
      const share = this.moves.length / (this.moves.length + kin);
      blurs[user] = Math.min(Math.max(pooled + share * beyondChance, 0), 4);
    }
  }
}
