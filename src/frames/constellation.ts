import { InputError, suggest } from '../base/errors.js';

export const modulations = ['bpsk', 'qpsk', '8psk', '16qam', '64qam', '256qam', '1024qam'] as const;
export type Modulation = (typeof modulations)[number];

/** A Gray-labelled alphabet. A point's index is its label, first bit highest. */
export interface Constellation {
  readonly modulation: Modulation;
  readonly bits: number;
  /** Mean of |point|². */
  readonly power: number;
  /** For square QAM, half the distance between neighbours; otherwise 0. */
  readonly spacing: number;
  readonly re: Float32Array;
  readonly im: Float32Array;
}

/** One axis of 3GPP TS 38.211 QAM, which takes every second bit of the label, from `bit` down. */
function level(label: number, bit: number): number {
  const sign = 1 - 2 * ((label >> bit) & 1);
  return bit < 2 ? sign : sign * (2 ** (bit >> 1) - level(label, bit - 2));
}

export function constellationOf(modulation: Modulation, power = 1): Constellation {
  const bits = [1, 2, 3, 4, 6, 8, 10][modulations.indexOf(modulation)];
  if (!bits) throw new InputError(`unknown modulation \`${modulation}\`; ${suggest(String(modulation), modulations)}`);
  const order = 2 ** bits;
  const spacing = bits % 2 ? 0 : Math.sqrt((1.5 * power) / (order - 1));
  const re = new Float32Array(order);
  const im = new Float32Array(order);
  for (let i = 0; i < order; i++) {
    if (spacing) {
      re[i] = spacing * level(i, bits - 1);
      im[i] = spacing * level(i, bits - 2);
    } else {
      const gray = i ^ (i >> 1);
      re[gray] = Math.sqrt(power) * Math.cos((2 * Math.PI * i) / order);
      im[gray] = order === 2 ? 0 : Math.sqrt(power) * Math.sin((2 * Math.PI * i) / order);
    }
  }
  return { modulation, bits, power, spacing, re, im };
}
