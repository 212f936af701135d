import { constellationOf, InputError, modulations, type Modulation } from '../../../src/api.js';

const widths = new Map(modulations.map((name) => [name, constellationOf(name).bits]));

/** The bits in one symbol. */
export const bitsOf = (modulation: Modulation): number => widths.get(modulation)!;

/** Refuses a `count` that is no multiple of `step`, and names the nearest that are. */
export function expectMultiple(count: number, step: number, what: string): void {
  if (count % step === 0) return;
  const below = count - (count % step);
  const nearest = below > 0 ? `counts that do are ${below} and ${below + step}` : `count that does is ${step}`;
  throw new InputError(`${count} bits do not fill ${what}; the nearest ${nearest}`);
}

export const expectWholeSymbols = (count: number, modulation: Modulation): void =>
  expectMultiple(count, bitsOf(modulation), `${modulation} symbols of ${bitsOf(modulation)} bits`);
