import { plain } from '../../../src/api.js';
import { columnOf, indices } from '../shared/vectors.plain.js';
import { carrierOf, type Problem } from './problem.js';

const { energy: energyOf, part } = plain;

/** The noise power of each column: one for the frame, except where a column's residual stands far above that. */
export class Noise {
  /** For each column, the energy that the fit adds to zero forcing's residual, and the dimensions that it has fitted. */
  readonly residuals: number[];
  readonly freedoms: number[];
  /** The powers with which the columns were last observed. */
  readonly powers: number[];
  /** Whether the fit had to start from the `guess`, since no antenna is spare. */
  readonly guessed: boolean;
  /** The power of the users' signal in each sample, as far as the energies show it. */
  readonly received: number;
  private pooled: number;
  private readonly fitted: number[];
  /** For each column, the energy that no user reaches, and the dimensions that the interferers leave. */
  private readonly outside: number[];
  private readonly dimensions: number[];
  /** Below this, float32's rounding is the noise. */
  private readonly least: number;

  /** `guess` is the noise's share of y. */
  constructor(problem: Problem, guess: number) {
    const { antennas, length, columns, ranks, outside, interferers } = problem;
    this.outside = indices(columns).map((column) =>
      energyOf(columnOf(part(outside, carrierOf(problem, column), antennas * length), column % length, length)),
    );
    this.residuals = indices(columns).fill(0);
    this.fitted = indices(columns).fill(0);
    this.freedoms = [];
    this.dimensions = [];
    let [energy, spare, inside, samples] = [0, 0, 0, 0];
    for (let column = 0; column < columns; column++) {
      const k = carrierOf(problem, column);
      const share = interferers ? 1 - energyOf(part(interferers.waveforms, column, interferers.waveformCount)) : 1;
      const isBlank = ranks[k] < 0.5 && this.outside[column] === 0;
      const unreached = antennas - ranks[k] - (interferers?.counts[k] ?? 0);
      // Less than half a dimension is the rank's rounding, which many columns would add up to a spare antenna.
      const free = unreached > 0.5 && !isBlank ? unreached * share : 0;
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
    this.powers = [...this.fitted];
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
