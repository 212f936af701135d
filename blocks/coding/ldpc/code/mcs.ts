import { InputError, type Modulation } from '../../../../src/api.js';

/** Tables 5.1.3.1-1 to -3 of 3GPP TS 38.214: each modulation's rates times 1024, in the order of the MCS index. */
const tables: readonly Partial<Record<Modulation, readonly number[]>>[] = [
  {
    qpsk: [120, 157, 193, 251, 308, 379, 449, 526, 602, 679],
    '16qam': [340, 378, 434, 490, 553, 616, 658],
    '64qam': [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948],
  },
  {
    qpsk: [120, 193, 308, 449, 602],
    '16qam': [378, 434, 490, 553, 616, 658],
    '64qam': [466, 517, 567, 616, 666, 719, 772, 822, 873],
    '256qam': [682.5, 711, 754, 797, 841, 885, 916.5, 948],
  },
  {
    qpsk: [30, 40, 50, 64, 78, 99, 120, 157, 193, 251, 308, 379, 449, 526, 602],
    '16qam': [340, 378, 434, 490, 553, 616],
    '64qam': [438, 466, 517, 567, 616, 666, 719, 772],
  },
];

export function mcsOf(index: number, table: number): { modulation: Modulation; rate: number } {
  const schemes = Object.entries(tables[table - 1]).flatMap(([modulation, rates]) =>
    rates.map((rate) => ({ modulation: modulation as Modulation, rate: rate / 1024 })),
  );
  if (index < schemes.length) return schemes[index];
  throw new InputError(`table ${table} has no MCS ${index}; the nearest is ${schemes.length - 1}, its last`);
}
