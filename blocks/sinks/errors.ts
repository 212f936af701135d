import { defineBlock, InputError } from '../../src/api.js';
import { addBursts, addFrame, intervalOf, noBursts, type Bursts } from './shared/bursts.js';

interface Tally {
  frames: number;
  symbols: number;
  bits: number;
  /** These three hold one sum for each user. */
  symbolErrors: number[];
  bitErrors: number[];
  squaredError: number[];
  symbolBursts: Bursts;
  bitBursts: Bursts;
}

const total = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0);

/** An empty list that V8 stores as doubles from the start, so that `addTo` meets one kind of list and stays fast. */
const noSums = (): number[] => [0.5].slice(1);

/** Returns how much it added in all. */
function addTo(sums: number[], values: Float64Array): number {
  const users = values.length;
  while (sums.length < users) sums.push(0);
  let added = 0;
  for (let user = 0; user < users; user++) {
    const value = values[user];
    sums[user] += value;
    added += value;
  }
  return added;
}

export const errors = defineBlock({
  kind: 'sink',
  type: 'errors',
  summary: 'Counts symbol and bit errors and the mean squared error, overall and for each user.',
  doc: `Each estimate is decided for the nearest point and compared with what was sent. \`mse\` is the mean of |x̂ − x|².

\`serInterval\` and \`berInterval\` are 95% intervals that take frames, not symbols, as the independent trials, since the
errors of one frame share a channel. With no error in n frames they reach from 0 to about 3.7 / n.`,
  needs: ['symbols', 'estimate'],
  shows: {
    title: 'Error rates',
    metrics: {
      ser: { label: 'Symbol error rate', rate: { errors: 'symbolErrors', trials: 'symbols' }, theory: 'ser' },
      ber: { label: 'Bit error rate', rate: { errors: 'bitErrors', trials: 'bits' }, theory: 'ber' },
      mse: { label: 'Mean squared error', log: true, theory: 'mse' },
    },
  },
  start: (): Tally => ({
    frames: 0,
    symbols: 0,
    bits: 0,
    symbolErrors: noSums(),
    bitErrors: noSums(),
    squaredError: noSums(),
    symbolBursts: noBursts(),
    bitBursts: noBursts(),
  }),
  add(tally, { symbols, estimate }, { kernels }) {
    const { shape } = symbols.values;
    if (estimate.shape[0] !== shape[0] || estimate.shape[1] !== shape[1] || estimate.shape[2] !== shape[2]) {
      throw new InputError(`${shape.join('×')} symbols were sent, but the estimate has ${estimate.shape.join('×')}`);
    }
    const counts = kernels.countErrors(estimate, symbols);
    const sent = symbols.indices.length;
    const bits = sent * symbols.constellation.bits;
    if (!Number.isFinite(addTo(tally.squaredError, counts.squaredError)))
      throw new Error('the estimate holds NaN or an infinite value');
    addFrame(tally.symbolBursts, addTo(tally.symbolErrors, counts.symbolErrors), sent);
    addFrame(tally.bitBursts, addTo(tally.bitErrors, counts.bitErrors), bits);
    tally.frames++;
    tally.symbols += sent;
    tally.bits += bits;
  },
  merge(earlier, later) {
    for (const key of ['frames', 'symbols', 'bits'] as const) earlier[key] += later[key];
    for (const key of ['symbolErrors', 'bitErrors', 'squaredError'] as const) {
      later[key].forEach((sum, user) => (earlier[key][user] = (earlier[key][user] ?? 0) + sum));
    }
    for (const key of ['symbolBursts', 'bitBursts'] as const) addBursts(earlier[key], later[key]);
    return earlier;
  },
  errors: (tally) => total(tally.symbolErrors),
  result({ frames, symbols, bits, symbolErrors, bitErrors, squaredError, symbolBursts, bitBursts }) {
    const rate = (sums: number[], count: number) => (count ? total(sums) / count : null);
    const rates = (sums: number[], count: number) => sums.map((sum) => (sum * sums.length) / count);
    return {
      symbols,
      symbolErrors: total(symbolErrors),
      ser: rate(symbolErrors, symbols),
      serInterval: intervalOf(symbolBursts, total(symbolErrors), symbols, frames),
      bits,
      bitErrors: total(bitErrors),
      ber: rate(bitErrors, bits),
      berInterval: intervalOf(bitBursts, total(bitErrors), bits, frames),
      mse: rate(squaredError, symbols),
      perUser: { ser: rates(symbolErrors, symbols), ber: rates(bitErrors, bits), mse: rates(squaredError, symbols) },
    };
  },
});
