import type { ComplexArray } from '../../src/api.js';

/** What frame sync found. Null for a burst that was sent but missed. */
export type Burst = {
  /** The sample of the stream at which the burst's strongest path starts. */
  readonly start: number;
  /** The carrier offset that was removed. */
  readonly cyclesPerSample: number;
} | null;

declare module '../../src/api.js' {
  interface Fields {
    burst: Burst;
    /** Pilot subcarriers×B×T, as received. */
    pilots: ComplexArray;
    /** Pilot subcarriers×B×U: H where the pilots are. */
    pilotChannel: ComplexArray;
  }
}
