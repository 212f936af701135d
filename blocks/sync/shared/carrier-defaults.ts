import type { Modulation } from '../../../src/api.js';

/** As fractions of the symbol rate. */
interface CarrierDefaults {
  /** Of `carrier-sync`. A denser constellation needs a steadier phase. */
  readonly bandwidth: number;
  /** The offsets that `carrier-sync` and `coarse-frequency` search. */
  readonly fineRange: number;
  readonly coarseRange: number;
  /** The symbols in which `coarse-frequency` finds its line, which is weaker the denser the constellation is. */
  readonly coarseWindow: number;
}

const qam = { fineRange: 0.025, coarseRange: 0.1, coarseWindow: 2048 };

export const carrierDefaults: Readonly<Record<Modulation, CarrierDefaults>> = {
  bpsk: { bandwidth: 0.02, fineRange: 0.1, coarseRange: 0.35, coarseWindow: 256 },
  qpsk: { ...qam, bandwidth: 0.004, coarseWindow: 1024 },
  '8psk': { bandwidth: 0.003, fineRange: 0.05, coarseRange: 0.05, coarseWindow: 4096 },
  '16qam': { ...qam, bandwidth: 0.002 },
  '64qam': { ...qam, bandwidth: 0.0007 },
  '256qam': { ...qam, bandwidth: 0.0002 },
  '1024qam': { ...qam, bandwidth: 0.00005 },
};
