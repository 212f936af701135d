import type { Modulation } from '../frames/constellation.js';
import { InputError } from '../base/errors.js';
import { fromDb, toDb } from '../frames/frame.js';
import { limits } from '../base/limits.js';
import { perStream, readNumber } from '../contract/params.js';
import { bitErrorRate, symbolErrorRate } from './error-rates.js';
import { sinrDistribution, type SinrDistribution } from './finite-size.js';
import { capacity } from './rates.js';
import { errorVariance } from './state-evolution.js';
import { forEachEqualizer, type LargeSystem, type LinearEqualizer, mean } from './system.js';

/** An uplink on i.i.d. Rayleigh fading, with symbols of power 1. */
export interface Link {
  readonly antennas: number;
  readonly users: number;
  /** Ex/N0. */
  readonly snrDb: number;
  /** `qpsk` unless given. */
  readonly modulation?: Modulation;
  /** One power gain for each user. */
  readonly gainsDb?: readonly number[];
  /** How much too high the signal power is that L-MMSE is told. */
  readonly mismatchDb?: number;
  /** Averages over the fading of this very size, instead of taking the large-system limit. */
  readonly finite?: boolean;
}

/** Means over the users. */
export interface Prediction {
  /** Of the unbiased estimate's error. */
  readonly variance: number;
  /** Ex over `variance`. */
  readonly sinrDb: number;
  /** Bits a user and channel use. */
  readonly rate: number;
  readonly ser: number;
  readonly ber: number;
}

/** Finite-size L-MMSE costs the cube of the users when their gains differ. */
export const maxUnequalUsers = 128;

const decibels = { min: -300, max: 300, unit: 'dB' };

function readLink(link: Link) {
  const size = (name: 'antennas' | 'users') =>
    readNumber(link[name], name, { integer: true, min: 1, max: link.finite ? limits[name] : 1e9 });
  const [antennas, users] = [size('antennas'), size('users')];
  const gainsDb = link.gainsDb ? [...perStream(link.gainsDb, users, 'gainsDb')] : [0];
  const system = {
    ratio: users / antennas,
    noisePower: fromDb(-readNumber(link.snrDb, 'snrDb', decibels)),
    gains: gainsDb.map((db) => fromDb(readNumber(db, 'gainsDb', decibels))),
    assumedSignalPower: fromDb(readNumber(link.mismatchDb ?? 0, 'mismatchDb', decibels)),
  };
  return { antennas, users, system, modulation: link.modulation ?? 'qpsk' };
}

export const largeSystemOf = (link: Link): LargeSystem => readLink(link).system;

function averageOver(distribution: SinrDistribution, modulation: Modulation): Prediction {
  const average = (valueOf: (sinr: number) => number) =>
    distribution.reduce((sum, { sinr, probability }) => sum + probability * valueOf(sinr), 0);
  const variance = average((sinr) => 1 / sinr);
  return {
    variance,
    sinrDb: 0 - toDb(variance),
    rate: average(capacity),
    ser: average((sinr) => symbolErrorRate(modulation, sinr)),
    ber: average((sinr) => bitErrorRate(modulation, sinr)),
  };
}

/** What users of these gains get when one of gain 1 sees Gaussian noise of this variance. */
export const predictAt = (variance: number, modulation: Modulation, gains: readonly number[] = [1]): Prediction =>
  averageOver(
    gains.map((gain) => ({ sinr: gain / variance, probability: 1 / gains.length })),
    modulation,
  );

export function predictFor(equalizer: LinearEqualizer, link: Link): Prediction {
  const { antennas, users, system, modulation } = readLink(link);
  if (!link.finite) return predictAt(errorVariance(equalizer, system), modulation, system.gains);

  const equal = system.gains.every((gain) => gain === system.gains[0]);
  if (equalizer === 'lmmse' && system.assumedSignalPower !== 1) {
    throw new InputError('a wrong signal power has a formula only in the large-system limit; leave out `finite`');
  }
  if (!equal && users > maxUnequalUsers) {
    throw new InputError(`\`finite\` takes at most ${maxUnequalUsers} users of unequal gains; leave it out`);
  }
  const snrs = Array.from({ length: users }, (_, user) => system.gains[equal ? 0 : user] / system.noisePower);
  const fading = (equal ? [snrs[0]] : snrs).map((snr, user) =>
    sinrDistribution(equalizer, { antennas, snr, interferers: snrs.toSpliced(user, 1) }),
  );
  const each = fading.map(({ distribution }) => averageOver(distribution, modulation));
  const over = (name: keyof Prediction) => mean(each, (prediction) => prediction[name]);
  const variance = fading[0].heavyTail ? Infinity : over('variance');
  return { variance, sinrDb: 0 - toDb(variance), rate: over('rate'), ser: over('ser'), ber: over('ber') };
}

/** What MRC, ZF and L-MMSE achieve on a link. Error rates take the interference that remains to be Gaussian. */
export const predict = (link: Link): Record<LinearEqualizer, Prediction> =>
  forEachEqualizer((equalizer) => predictFor(equalizer, link));
