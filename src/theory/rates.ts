import { readNumber } from '../contract/params.js';
import { errorVariance } from './state-evolution.js';
import { checkEqualizer, type LargeSystem, type LinearEqualizer, mean, positive, readSystem } from './system.js';

export const capacity = (sinr: number): number => Math.log1p(sinr) / Math.LN2;

/** log₂(1 + SINR) in bits a user and channel use, averaged over the users. */
export function achievableRate(equalizer: LinearEqualizer, system: LargeSystem): number {
  const { signalPower, gains } = readSystem(system);
  const variance = errorVariance(equalizer, system);
  return mean(gains, (gain) => capacity((signalPower * gain) / variance));
}

/** The share of the error variance that is interference, for each unit of β, where the equalizer just reaches `rate`. */
function interferenceShare(equalizer: LinearEqualizer, rate: number): number {
  checkEqualizer(equalizer);
  const nats = positive(rate, 'rate') * Math.LN2;
  return { mrc: Math.expm1(nats), zf: 1, lmmse: -Math.expm1(-nats) }[equalizer];
}

/** How much more SNR than on an AWGN channel the equalizer needs to reach `rate`; infinite if it never does. */
export function snrLossDb(equalizer: LinearEqualizer, { ratio, rate }: { ratio: number; rate: number }): number {
  const share = readNumber(ratio, 'ratio', { min: 0 }) * interferenceShare(equalizer, rate);
  return share < 1 ? (-10 * Math.log1p(-share)) / Math.LN10 : Infinity;
}

/** The largest β, users for each antenna, at which the equalizer reaches `rate` within `lossDb` of the AWGN bound. */
export function maxAntennaRatio(
  equalizer: LinearEqualizer,
  { lossDb, rate }: { lossDb: number; rate: number },
): number {
  const slack = -Math.expm1((-readNumber(lossDb, 'lossDb', { min: 0 }) * Math.LN10) / 10);
  return slack / interferenceShare(equalizer, rate);
}
