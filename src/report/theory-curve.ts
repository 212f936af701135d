import { fromDb, toDb } from '../frames/frame.js';
import type { BlockEntry, Flowgraph } from '../graph/flowgraph.js';
import { largeSystemOf, predictAt, predictFor, type Link, type Prediction } from '../theory/predict.js';
import { stateEvolution } from '../theory/state-evolution.js';
import type { LinearEqualizer } from '../theory/system.js';
import { chainTo, linkModelOf, type LinkModel, type Swept } from './link-model.js';

/** What the `errors` sink should measure. */
export interface SeriesTheory {
  readonly ser: number;
  readonly ber: number;
  /** Missing where deep fades make its mean infinite. */
  readonly mse?: number;
  /** Which theory it is, in words for a legend. */
  readonly basis: 'AWGN formula' | 'fading average' | 'large-system limit' | 'state evolution';
}

type Found = readonly [Prediction, SeriesTheory['basis']] | undefined;

/** Below these sizes, the large-system limit says little. */
const isLarge = ({ antennas, users }: Link) => antennas >= 64 && users >= 16;

/** Averaging over the fading takes time that grows with the size, and with its cube for unequal gains. */
const canAverage = ({ users, gainsDb }: Link) => users <= (gainsDb ? 32 : 512);

const inDomain = (db: number) => Math.abs(db) <= 300;

/** The error rates take the interference to be Gaussian. A few strong interferers are not, and are off by 10 to 40%. */
function isNearlyGaussian(equalizer: LinearEqualizer, { antennas, users, modulation }: Link): boolean {
  if (equalizer === 'mrc') return users === 1 || users >= 8 || modulation!.endsWith('psk');
  return users <= antennas || antennas >= 8;
}

function linear(equalizer: LinearEqualizer, link: Link): Found {
  if (!isNearlyGaussian(equalizer, link)) return undefined;
  if (!link.mismatchDb && canAverage(link)) return [predictFor(equalizer, { ...link, finite: true }), 'fading average'];
  return isLarge(link) ? [predictFor(equalizer, link), 'large-system limit'] : undefined;
}

function iterative({ iterations = 20 }: BlockEntry, link: Link): Found {
  if (!isLarge(link) || typeof iterations !== 'number') return undefined;
  const system = largeSystemOf(link);
  return [predictAt(stateEvolution(system, iterations).at(-1)!, link.modulation!, system.gains), 'state evolution'];
}

function predictionFor(equalizer: BlockEntry, model: LinkModel): Found {
  const { antennas, users, modulation, gainsDb, signalPower, noisePower, told } = model;
  const snrDb = toDb(signalPower / noisePower);
  if (![snrDb, ...(gainsDb ?? [])].every(inDomain)) return undefined;
  if (antennas === undefined) {
    return equalizer.type === 'direct' ? [predictAt(fromDb(-snrDb), modulation), 'AWGN formula'] : undefined;
  }
  const link = { antennas, users, modulation, gainsDb, snrDb };
  switch (equalizer.type) {
    case 'mrc':
    case 'zf':
      return linear(equalizer.type, link);
    case 'lmmse': {
      // Only the ratio of the two powers enters W.
      const mismatchDb = Number((toDb(told.signalPower / told.noisePower) - snrDb).toFixed(9));
      return inDomain(mismatchDb) ? linear('lmmse', { ...link, mismatchDb }) : undefined;
    }
    case 'mmse-amp':
      return gainsDb || told.signalPower !== signalPower ? undefined : iterative(equalizer, link);
    case 'nope':
      return gainsDb ? undefined : iterative(equalizer, link);
    case 'nope-robust':
      return iterative(equalizer, link);
    default:
      return undefined;
  }
}

/**
 * What theory predicts for the series that the block `series` feeds, at one point; nothing where no theory applies.
 * `flowgraph` is a plan's or a result's, in which types and values have their proper spelling.
 */
export function theoryFor(flowgraph: Flowgraph, swept: Swept, series: string): SeriesTheory | undefined {
  const chain = chainTo(flowgraph, swept, series).filter(({ type }) => type !== 'demap');
  const model = linkModelOf(chain.slice(0, -1));
  const found = model && predictionFor(chain.at(-1)!, model);
  if (!found) return undefined;
  const [{ ser, ber, variance }, basis] = found;
  return { ser, ber, ...(Number.isFinite(variance) && { mse: variance * model.signalPower }), basis };
}
