/** What the headers of an 802.11 packet say. */
export interface WifiFormat {
  /** 802.11n mixed format, and not 802.11a/g. */
  readonly ht: boolean;
  /** The MCS, or in a legacy packet the rate's place in 6, 9, 12, 18, 24, 36, 48, 54 Mbit/s. */
  readonly mcs: number;
  /** The length of the PSDU. */
  readonly bytes: number;
  readonly shortGuard: boolean;
  /** The PSDU is an A-MPDU. */
  readonly aggregate: boolean;
  /** The channel estimate may be smoothed across subcarriers. */
  readonly smoothing: boolean;
  /** Spatial streams that are only sounded, by training symbols of their own. */
  readonly extensionStreams: number;
}

/** What `wifi-sync` knows of one packet. */
export interface WifiReception {
  /** Null in a frame that stands in for no packet, and only carries `undecoded` and `sentPackets` to the sink. */
  readonly format: WifiFormat | null;
  /** Where the preamble starts, in the stream or the burst. */
  readonly sample: number;
  /** The carrier offset that was removed. */
  readonly cyclesPerSample: number;
  /** On a subcarrier of one antenna, from the legacy training symbols. */
  readonly snrDb: number;
  /** It comes from a stream; or from a burst, as the last of its packets or not. */
  readonly origin: 'stream' | 'burst' | 'unfinished burst';
}

declare module '../../src/api.js' {
  interface Fields {
    /** The format of the packet that is being sent. */
    wifiFormat: WifiFormat;
    wifi: WifiReception;
  }
}
