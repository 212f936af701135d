import type { Kernels } from '../../../src/api.js';
import type { Interferers } from './interferers.js';
import type { Link } from './link.js';

/** Where no antenna is spare, the first guess of the noise's share of y. The fit corrects it. */
const firstShare = 0.03;

/** The noise power of each column: one for the frame, except where a column's residual stands far above that. */
export class Noise {
  /** What `observe` gives for each column. */
  readonly residuals: Float32Array;
  readonly freedoms: Float32Array;
  readonly powers: Float32Array;
  /** Whether y has enough dimensions that no user reaches to show the noise at once. */
  readonly evident: boolean;
  /** The power for each antenna of the users' signal, as far as the energies show it. */
  readonly received: number;
  pooled: number;
  /** For each column, the energy that no user reaches, and the dimensions left by the interferers. */
  private readonly outside: Float32Array;
  private readonly dimensions: Float32Array;
  private readonly least: number;

  constructor(kernels: Kernels, { carriers, antennas, length, ranks, outside }: Link, interferers?: Interferers) {
    const columns = carriers * length;
    this.outside = kernels.columnEnergies(interferers?.outside ?? outside);
    this.residuals = kernels.real(columns);
    this.freedoms = kernels.blank(Float32Array, columns);
    this.dimensions = kernels.blank(Float32Array, columns);
    this.powers = kernels.real(columns);
    let [energy, spare, inside, kept] = [0, 0, 0, 0];
    for (let column = 0; column < columns; column++) {
      const k = Math.floor(column / length);
      const share = 1 - (interferers?.shares[column] ?? 0);
      const free = Math.max(antennas - ranks[k] - (interferers?.counts[k] ?? 0), 0) * share;
      this.freedoms[column] = ranks[k];
      this.dimensions[column] = ranks[k] + free;
      energy += this.outside[column];
      spare += free;
      inside += ranks[k] * share;
      kept += antennas * share;
    }
    const insideEnergy = Math.max(interferers?.insideEnergy ?? columns * antennas - energy, 1e-12 * kept);
    this.evident = spare >= 8;
    this.least = (1e-8 * insideEnergy) / kept;
    this.pooled = spare > 1.5 ? energy / spare : (firstShare * insideEnergy) / kept;
    this.refit(4);
    this.received = Math.max(insideEnergy - inside * this.pooled, 0.1 * insideEnergy) / kept;
  }

  /** The mean over the columns. */
  get mean(): number {
    return this.powers.reduce((sum, power) => sum + power, 0) / this.powers.length;
  }

  /** Fits the powers to the residuals. A column whose power changes by over a tenth gets an infinite entry in `moves`. */
  refit(passes: number, moves?: Float32Array): void {
    const { outside, residuals, dimensions, freedoms, powers } = this;
    const before = this.pooled;
    for (let pass = 1; pass <= passes; pass++) {
      // The last estimate counts as one sample, which steadies a frame that has few.
      let [energy, samples] = [before, 1];
      for (let column = 0; column < powers.length; column++) {
        const own = outside[column] + Math.max(residuals[column], 0);
        const free = Math.max(dimensions[column] - freedoms[column], 0);
        if (own === 0 || this.standsOut(own, free)) continue;
        energy += own;
        samples += free;
      }
      this.pooled = Math.max(energy / samples, this.least);
    }
    for (let column = 0; column < powers.length; column++) {
      const own = outside[column] + Math.max(residuals[column], 0);
      const free = Math.max(dimensions[column] - freedoms[column], 0);
      const power = this.standsOut(own, free) ? own / Math.max(free, 1) : this.pooled;
      if (moves && Math.abs(power - powers[column]) > 0.1 * power) moves[column] = Infinity;
      if (!moves || moves[column] > settled) powers[column] = power;
    }
  }

  /** Noise of the pooled power passes this bound about once in ten thousand columns. */
  private standsOut(energy: number, samples: number): boolean {
    return energy > this.pooled * (samples + 3.7 * Math.sqrt(samples) + 4.5);
  }
}

export const settled = 0.03;
