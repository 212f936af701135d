import {
  plain,
  unknownVariance,
  type Alphabet,
  type ComplexArray,
  type Constellation,
  type Kernels,
} from '../../../src/api.js';
import type { Equalized } from '../shared/iterative.js';
import type { Interferers } from './interferers.js';
import { gatherKernel, observeKernel, separateKernel, weighKernel } from './kernel.js';
import { unheard } from './layout.js';
import type { Link } from './link.js';
import { Noise } from './noise.js';
import { SymbolFit } from './symbol-fit.js';

/** Means and variances, in a row of users for each column. */
type Gaussians = readonly [means: ComplexArray, variances: Float32Array];

/** A column is observed again once its beliefs have moved by so much that another user's estimate may move by this share of its noise. */
const settled = 0.01;

/** In the frame's memory, where a kernel takes it without a copy. */
function residentAlphabet(kernels: Kernels, constellation: Constellation): Alphabet {
  const [{ re, im }, count, axes] = plain.alphabetOf(constellation);
  const points = kernels.blankComplex([1, 1, count]);
  points.re.set(re);
  points.im.set(im);
  return [points, count, axes];
}

/**
 * What expectation propagation believes of one frame, and its steps. With the channel undone, a user's stream holds
 * amplitude·(symbol + blur) + leak, where the leak comes from the interferers and the blur is whatever else is there.
 */
export class Streams {
  readonly noise: Noise;
  readonly fit: SymbolFit;
  /** What the channel and the other users say of each stream. */
  readonly heard: Gaussians;
  /** What stands for the constellation, for each symbol. */
  readonly priors: Gaussians;
  readonly leaks: Gaussians;
  /** For each column, how far the `beliefs` have moved since it was observed. */
  readonly moves: Float32Array;
  private readonly beliefs: ComplexArray;
  /** The first `count` are the columns in hand. */
  private readonly unsettled: Int32Array;
  private count = 0;
  private readonly alphabet: Alphabet;
  /** With interferers: the zero-forced streams, and the leaks as those show them. */
  private readonly forced?: { streams: Gaussians; leaks: Gaussians };

  constructor(
    readonly kernels: Kernels,
    readonly link: Link,
    readonly constellation: Constellation,
    readonly interferers: Interferers | undefined,
    noiseGuess: number,
  ) {
    const { carriers, antennas, users, length, width, noiseGains } = link;
    const [shape, columns] = [[carriers, length, width] as const, carriers * length];
    const gaussians = (variance: number): Gaussians => [
      kernels.complex(shape),
      kernels.real(columns * width, variance),
    ];
    this.heard = gaussians(unheard);
    this.priors = gaussians(1);
    this.leaks = gaussians(0);
    this.beliefs = kernels.complex(shape);
    this.moves = kernels.real(columns, Infinity);
    this.unsettled = kernels.blank(Int32Array, columns);
    this.alphabet = residentAlphabet(kernels, constellation);
    this.noise = new Noise(kernels, link, interferers, noiseGuess);
    this.fit = new SymbolFit(kernels, link, Math.sqrt((this.noise.received * antennas) / users));
    if (!interferers) return;
    const variances = kernels.blank(Float32Array, columns * width);
    this.noise.powers.forEach((power, column) => {
      const first = Math.floor(column / length) * width;
      for (let user = 0; user < width; user++) variances[column * width + user] = power * noiseGains[first + user];
    });
    this.forced = { streams: [link.forced, variances], leaks: gaussians(0) };
    this.separate(this.leaks, this.forced.streams);
  }

  /** Updates what is heard, and the leaks in it. Returns whether any column still needed that. */
  observe(): boolean {
    const { kernels, link, noise, fit, unsettled, forced } = this;
    const count = this.listUnsettled();
    if (count === 0) return false;
    // An error in one user's leak is the same at all times, so it does not average out of the others' streams. Fed back,
    // it would grow; zero forcing keeps the users apart.
    if (forced) this.separate(forced.leaks, forced.streams);
    const { heard, priors } = this;
    observeKernel(
      kernels,
      heard[0],
      heard[1],
      noise.residuals,
      noise.freedoms,
      link.gram,
      link.matched,
      link.forced,
      priors[0],
      priors[1],
      (forced ?? this).leaks[0],
      this.leaks[1],
      fit.blurs,
      noise.powers,
      unsettled,
      count,
      fit.amplitude,
      link.users,
      link.length,
    );
    this.separate(this.leaks, this.heard);
    return true;
  }

  separate(leaks: Gaussians, streams: Gaussians): void {
    if (!this.interferers) return;
    const { waveforms, couplingPowers } = this.interferers;
    const { blurs, amplitude } = this.fit;
    const [carriers, length, count] = waveforms.shape;
    const sizes = [carriers, this.link.width, length, count] as const;
    separateKernel(
      this.kernels,
      ...leaks,
      ...streams,
      ...this.priors,
      blurs,
      waveforms,
      couplingPowers,
      amplitude,
      ...sizes,
    );
  }

  /**
   * Updates the priors, unless `damping` is 1. Returns whether it has gathered the fit's sums, which is not worth the
   * cost once most columns have settled.
   */
  weigh(damping = 1): boolean {
    const { kernels, priors, beliefs, moves, heard, leaks, unsettled } = this;
    const { sums, blurs, amplitude } = this.fit;
    const whole = Boolean(this.interferers) || 2 * this.count > moves.length;
    if (whole) for (this.count = 0; this.count < moves.length; this.count++) unsettled[this.count] = this.count;
    const [points, size, axes] = this.alphabet;
    weighKernel(
      kernels,
      sums,
      priors[0],
      priors[1],
      beliefs,
      moves,
      heard[0],
      heard[1],
      leaks[0],
      leaks[1],
      blurs,
      amplitude,
      damping,
      unsettled,
      this.count,
      this.link.width,
      points,
      size,
      axes,
    );
    return whole;
  }

  private listUnsettled(): number {
    const { link, noise, moves, unsettled, interferers } = this;
    this.count = 0;
    for (let k = 0, column = 0; k < link.carriers; k++) {
      const reach = Math.max(link.overlaps[k] / link.users, (interferers?.counts[k] ?? 0) / link.length, 1e-9);
      for (let time = 0; time < link.length; time++, column++) {
        if (!(moves[column] * reach > settled || noise.hasChanged(column))) continue;
        unsettled[this.count++] = column;
        moves[column] = 0;
        noise.adopt(column);
      }
    }
    return this.count;
  }

  /** The estimates of the symbols at unit power, in rows. */
  symbols(): ComplexArray {
    const z = this.kernels.add(this.heard[0], this.leaks[0], -1);
    return this.kernels.scaleColumns(z, this.kernels.real(this.link.width, 1 / this.fit.amplitude));
  }

  /** In the frame's own units. */
  result(): Equalized {
    const { carriers, users, length, unit } = this.link;
    const { amplitude, likelyBlurs } = this.fit;
    const estimate = this.kernels.blankComplex([carriers, users, length]);
    const variance = this.kernels.blank(Float32Array, carriers * users);
    gatherKernel(this.kernels, estimate, variance, ...this.heard, ...this.leaks, unit, carriers, users, length);
    for (let i = 0; i < variance.length; i++) {
      const whole = unit ** 2 * (variance[i] + amplitude ** 2 * likelyBlurs[i % users]);
      variance[i] = variance[i] < 0.5 * unheard && whole < unknownVariance ? whole : unknownVariance;
    }
    return { estimate, variance };
  }
}
