/** How an OFDM burst is laid out. Subcarriers are numbered from the centre of the band, which is 0. */
export interface OfdmFormat {
  readonly fftSize: number;
  /** Samples of cyclic prefix before each data symbol. */
  readonly prefix: number;
  /** Each user in turn sends this many samples of prefix, and then the training symbol `trainingRepeats` times. */
  readonly trainingPrefix: number;
  readonly trainingRepeats: number;
  /** The subcarriers in use, lowest first, and the training symbol's value on each. */
  readonly carriers: readonly number[];
  readonly training: readonly number[];
  /** Those of `carriers` that hold pilots, and the value that every user sends on each. */
  readonly pilotCarriers: readonly number[];
  readonly pilots: readonly number[];
  /** The rest of `carriers`: the frame's K axis. */
  readonly dataCarriers: readonly number[];
  readonly users: number;
  /** Data symbols after the training. */
  readonly symbols: number;
  /** The sample of the frame at which the burst starts. */
  readonly start: number;
}

/** What frame sync found. Null for a burst that was sent but missed. */
export type Burst = {
  /** The sample of the stream at which the burst's strongest path starts. */
  readonly start: number;
  /** The carrier offset that was removed. */
  readonly cyclesPerSample: number;
} | null;
