import { unknownVariance, type ComplexArray, type Kernels, type Modulation } from '../../../src/api.js';
import { GainTracker } from '../shared/gain/gain-tracker.js';
import { calibrationOf, errorSeen, levelsOf, type Reading } from './calibration.js';
import { sumDecisions } from './kernel.js';

/** Float32 sums cannot show less. */
const leastVariance = 1e-7;

/** Takes symbols of unit total power, nearly in place. Fits their gain and phase to the decisions, and measures the noise. */
export class Refiner extends GainTracker {
  /** Of the constellation that it gives. */
  power = 1;
  /** Of the error in the samples that it gave last. */
  variance = unknownVariance;
  private readonly levels: number;
  private readonly table: readonly Reading[];

  constructor(kernels: Kernels, reach: number, modulation: Modulation) {
    super(kernels, reach);
    this.levels = levelsOf(modulation);
    this.table = calibrationOf(modulation);
  }

  protected measure(sums: Float64Array, samples: ComplexArray, count: number): void {
    sumDecisions(this.kernels, sums, samples, this.levels, this.step, count);
  }

  protected choose({ re, im }: ComplexArray, sums: Float64Array): void {
    const { table } = this;
    const amplitude = Math.sqrt(this.power);
    let [variances, weights, row] = [0, 0, 1];
    for (let knot = 0; knot < re.length; knot++) {
      const along = sums[4 * knot];
      const across = sums[4 * knot + 1];
      const decided = sums[4 * knot + 2];
      re[knot] = im[knot] = 0;
      if (!(along > 1e-6 * decided)) continue;
      const seen = Math.min(errorSeen(along, across, decided, sums[4 * knot + 3]), table[table.length - 1].seen);
      while (row > 1 && seen <= table[row - 1].seen) row--;
      while (seen > table[row].seen) row++;
      const low = table[row - 1];
      const high = table[row];
      const share = Math.max(0, (seen - low.seen) / (high.seen - low.seen));
      const scale = (amplitude * (low.bias + share * (high.bias - low.bias)) * decided) / (along ** 2 + across ** 2);
      re[knot] = scale * along;
      im[knot] = -scale * across;
      variances += decided * seen * (low.excess + share * (high.excess - low.excess));
      weights += decided;
    }
    this.variance = weights > 0 ? this.power * Math.max(variances / weights, leastVariance) : unknownVariance;
  }
}
