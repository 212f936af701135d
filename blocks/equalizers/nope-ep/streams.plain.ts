import { plain, type Planes } from '../../../src/api.js';
import { indices, plus, scaled, zeros } from '../shared/vectors.plain.js';
import { unheard } from './layout.js';
import { Noise } from './noise.plain.js';
import { carrierOf, rowOf, type Problem } from './problem.js';
import { SymbolFit } from './symbol-fit.plain.js';

/** Means and variances, in a row of users for each column. */
export interface Gaussians extends Planes {
  readonly variances: Float64Array;
}

/** A column is observed again once its beliefs have moved by so much that another user's estimate may move by this share of its noise. */
const settled = 0.1;

/**
 * What expectation propagation believes of one frame. With the channel undone, a user's stream holds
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
  /** The zero-forced streams, and the leaks as those show them. */
  readonly forcedStreams: Gaussians;
  readonly forcedLeaks: Gaussians;
  /** What each stream is thought to hold, and for each column how far that has moved since it was observed. */
  readonly beliefs: Planes;
  readonly moves: Float64Array;

  constructor(
    readonly problem: Problem,
    noiseGuess: number,
  ) {
    const { antennas, users, width, columns, forced, noiseGains } = problem;
    const gaussians = (variance: number) => ({
      ...zeros(columns * width),
      variances: new Float64Array(columns * width).fill(variance),
    });
    this.noise = new Noise(problem, noiseGuess);
    this.fit = new SymbolFit(problem, Math.sqrt((this.noise.received * antennas) / users));
    this.heard = gaussians(unheard);
    this.priors = gaussians(1);
    this.leaks = gaussians(0);
    this.forcedLeaks = gaussians(0);
    const variances = this.heard.variances.map((_, i) => {
      const column = Math.floor(i / width);
      return this.noise.powers[column] * noiseGains[carrierOf(problem, column) * width + (i % width)];
    });
    this.forcedStreams = { re: forced.re, im: forced.im, variances };
    this.beliefs = zeros(columns * width);
    this.moves = new Float64Array(columns).fill(Infinity);
  }

  /** The columns that must be observed again. They count as settled from here on. */
  takeUnsettled(): number[] {
    const { problem, noise, moves } = this;
    const { overlaps, users, length, interferers } = problem;
    const unsettled = indices(problem.columns).filter((column) => {
      const k = carrierOf(problem, column);
      const coupling = overlaps[k] / Math.max(1 - overlaps[k], 0.01) / users;
      // A guessed noise power is corrected only through the priors.
      const reach = Math.max(coupling, (interferers?.counts[k] ?? 0) / length, noise.guessed ? 1 : 1e-9);
      return moves[column] * reach > settled || noise.hasChanged(column);
    });
    for (const column of unsettled) {
      moves[column] = 0;
      noise.adopt(column);
    }
    return unsettled;
  }

  /** A column's estimates of the symbols at unit power, and the inverses of their variances. */
  symbols(column: number): { z: Planes; precisions: number[] } {
    const { problem, heard, leaks, fit } = this;
    const z = scaled(plus(rowOf(problem, heard, column), rowOf(problem, leaks, column), -1), 1 / fit.amplitude);
    const precisions = indices(problem.users).map((user) => {
      const i = column * problem.width + user;
      return 1 / ((heard.variances[i] + leaks.variances[i]) / fit.amplitude ** 2 + fit.blurs[user]);
    });
    return { z, precisions };
  }

  /** The points nearest to a column's `symbols`. */
  decisions(column: number): Planes {
    const { z, precisions } = this.symbols(column);
    return plain.posterior(z, precisions.fill(Infinity), this.problem.alphabet).mean;
  }
}
