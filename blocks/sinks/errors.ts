import { defineBlock, InputError } from '../../src/api.js';

interface Tally {
  frames: number;
  symbols: number;
  bits: number;
  /** These three hold one sum for each user. */
  symbolErrors: number[];
  bitErrors: number[];
  squaredError: number[];
}

const total = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0);

function addTo(sums: number[], values: ArrayLike<number>): void {
  for (let user = 0; user < values.length; user++) sums[user] = (sums[user] ?? 0) + values[user];
}

export const errors = defineBlock({
  kind: 'sink',
  type: 'errors',
  summary: 'Counts symbol and bit errors and the mean squared error, overall and for each user.',
  doc: 'Each estimate is decided for the nearest point and compared with what was sent. `mse` is the mean of |x̂ − x|².',
  needs: ['symbols', 'estimate'],
  start: (): Tally => ({ frames: 0, symbols: 0, bits: 0, symbolErrors: [], bitErrors: [], squaredError: [] }),
  add(tally, { symbols, estimate }, { kernels }) {
    if (estimate.shape.some((size, axis) => size !== symbols.values.shape[axis])) {
      throw new InputError(
        `${symbols.values.shape.join('×')} symbols were sent, but the estimate has ${estimate.shape.join('×')}`,
      );
    }
    const counts = kernels.countErrors(estimate, symbols);
    addTo(tally.symbolErrors, counts.symbolErrors);
    addTo(tally.bitErrors, counts.bitErrors);
    addTo(tally.squaredError, counts.squaredError);
    if (!Number.isFinite(total(tally.squaredError))) throw new Error('the estimate holds NaN or an infinite value');
    tally.frames++;
    tally.symbols += symbols.indices.length;
    tally.bits += symbols.indices.length * symbols.constellation.bits;
  },
  merge(earlier, later) {
    for (const key of ['frames', 'symbols', 'bits'] as const) earlier[key] += later[key];
    for (const key of ['symbolErrors', 'bitErrors', 'squaredError'] as const) addTo(earlier[key], later[key]);
    return earlier;
  },
  errors: (tally) => total(tally.symbolErrors),
  result({ symbols, bits, symbolErrors, bitErrors, squaredError }) {
    const rate = (sums: number[], count: number) => (count ? total(sums) / count : null);
    const rates = (sums: number[], count: number) => sums.map((sum) => (sum * sums.length) / count);
    return {
      symbols,
      symbolErrors: total(symbolErrors),
      ser: rate(symbolErrors, symbols),
      bits,
      bitErrors: total(bitErrors),
      ber: rate(bitErrors, bits),
      mse: rate(squaredError, symbols),
      perUser: { ser: rates(symbolErrors, symbols), ber: rates(bitErrors, bits), mse: rates(squaredError, symbols) },
    };
  },
});
