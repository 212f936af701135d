import type { Kernels } from '../../../src/api.js';
import type { Interferers } from './interferers.js';
import type { Link } from './link.js';

/** The noise power of each column: one for the frame, except where a column's residual stands far above that. */
export class Noise {
  /** What `observe` gives for each column. */
  readonly residuals: Float32Array;
  readonly freedoms: Float32Array;
  /** The powers with which the columns were last observed. */
  readonly powers: Float32Array;
  /** Whether the fit had to start from the `guess`, since no antenna is spare. */
  readonly guessed: boolean;
  /** The power of the users' signal in each sample, as far as the energies show it. */
  readonly received: number;
  private pooled: number;
  private readonly fitted: Float32Array;
  /** For each column, the energy that no user reaches, and the dimensions that the interferers leave. */
  private readonly outside: Float32Array;
  private readonly dimensions: Float32Array;
  /** Below this, float32's rounding is the noise. */
  private readonly least: number;

  /** `guess` is the noise's share of y. */
  constructor(kernels: Kernels, link: Link, interferers: Interferers | undefined, guess: number) {
    const { carriers, antennas, length, ranks } = link;
    const columns = carriers * length;
    this.outside = kernels.columnEnergies(link.outside);
    this.residuals = kernels.real(columns);
    this.freedoms = kernels.blank(Float32Array, columns);
    this.dimensions = kernels.blank(Float32Array, columns);
    this.fitted = kernels.blank(Float32Array, columns);
    let [energy, spare, inside, samples] = [0, 0, 0, 0];
    for (let column = 0; column < columns; column++) {
      const k = Math.floor(column / length);
      const share = 1 - (interferers?.shares[column] ?? 0);
      const free = Math.max(antennas - ranks[k] - (interferers?.counts[k] ?? 0), 0) * share;
      this.freedoms[column] = ranks[k];
      this.dimensions[column] = ranks[k] + free;
      energy += this.outside[column];
      spare += free;
      inside += ranks[k] * share;
      samples += antennas * share;
    }
    const insideEnergy = Math.max(interferers?.insideEnergy ?? columns * antennas - energy, 1e-12 * samples);
    this.guessed = spare < 1.5;
    this.least = (1e-10 * insideEnergy) / samples;
    this.pooled = this.guessed ? (guess * insideEnergy) / samples : energy / spare;
    for (let pass = 0; pass < 3; pass++) this.refit();
    this.powers = kernels.blank(Float32Array, columns);
    this.powers.set(this.fitted);
    this.received = Math.max(insideEnergy - inside * this.pooled, 0.1 * insideEnergy) / samples;
  }

  /** The mean over the columns. */
  get mean(): number {
    let sum = 0;
    for (const power of this.fitted) sum += power;
    return sum / this.fitted.length;
  }

  hasChanged(column: number): boolean {
    return Math.abs(this.fitted[column] - this.powers[column]) > 0.1 * this.fitted[column];
  }

  adopt(column: number): void {
    this.powers[column] = this.fitted[column];
  }

  /** The residual's energy over the dimensions that the fit has left free. */
  refit(): void {
    const { outside, residuals, dimensions, freedoms, fitted, pooled } = this;
    // The last estimate counts as one sample, which steadies a frame that has few.
    let [energy, samples] = [pooled, 1];
    for (let column = 0; column < fitted.length; column++) {
      const own = outside[column] + Math.max(residuals[column], 0);
      const free = Math.max(dimensions[column] - freedoms[column], 0);
      // Noise of the pooled power passes this bound about once in ten thousand columns.
      const standsOut = own > pooled * (free + 3.7 * Math.sqrt(free) + 4.5) && fitted.length > 1;
      fitted[column] = standsOut ? own / Math.max(free, 1) : 0;
      if (standsOut || own === 0) continue;
      energy += own;
      samples += free;
    }
    this.pooled = Math.max(energy / samples, this.least);
    for (let column = 0; column < fitted.length; column++) fitted[column] = Math.max(fitted[column], this.pooled);
  }
}
