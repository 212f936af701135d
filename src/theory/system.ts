import { InputError, suggest } from '../base/errors.js';
import { readNumber } from '../contract/params.js';

export const linearEqualizers = ['mrc', 'zf', 'lmmse'] as const;
export type LinearEqualizer = (typeof linearEqualizers)[number];

/** y = H̃Dx + n with many antennas and users, where H̃ has independent CN(0, 1/B) entries. */
export interface LargeSystem {
  /** β: users for each antenna. */
  readonly ratio: number;
  /** N0, for each complex sample. */
  readonly noisePower: number;
  /** Ex; 1 unless given. */
  readonly signalPower?: number;
  /** The users' power gains d², not in dB. User u sees the variance σ²/d²ᵤ. */
  readonly gains?: readonly number[];
  /** The signal power that L-MMSE is told; the true one unless given. */
  readonly assumedSignalPower?: number;
}

export function positive(value: unknown, name: string): number {
  const number = readNumber(value, name);
  if (number <= 0) throw new InputError(`\`${name}\` must be above 0, not ${number}`);
  return number;
}

export function readSystem(system: LargeSystem): Required<LargeSystem> {
  const signalPower = positive(system.signalPower ?? 1, 'signalPower');
  if (system.gains?.length === 0) throw new InputError('`gains` is empty; list one for each user, or leave it out');
  return {
    ratio: readNumber(system.ratio, 'ratio', { min: 0 }),
    noisePower: readNumber(system.noisePower, 'noisePower', { min: 0 }),
    signalPower,
    gains: Array.from(system.gains ?? [1], (gain) => positive(gain, 'gains')),
    assumedSignalPower: positive(system.assumedSignalPower ?? signalPower, 'assumedSignalPower'),
  };
}

export function checkEqualizer(equalizer: LinearEqualizer): void {
  if (linearEqualizers.includes(equalizer)) return;
  throw new InputError(`there is no formula for \`${equalizer}\`; ${suggest(String(equalizer), linearEqualizers)}`);
}

export const mean = <T>(items: readonly T[], valueOf: (item: T) => number): number =>
  items.reduce((sum, item) => sum + valueOf(item), 0) / items.length;

export const forEachEqualizer = <T>(valueOf: (equalizer: LinearEqualizer) => T): Record<LinearEqualizer, T> => ({
  mrc: valueOf('mrc'),
  zf: valueOf('zf'),
  lmmse: valueOf('lmmse'),
});
