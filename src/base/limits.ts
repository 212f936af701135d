/** Sizes that are refused before anything is allocated. */
export const limits = {
  antennas: 4096,
  users: 4096,
  /** Complex samples in any one array of a frame. */
  frameSamples: 2 ** 24,
  sweepPoints: 100_000,
  blocks: 1000,
  /** Sweep points times blocks. */
  configuredBlocks: 5_000_000,
  /** YAML aliases in a flowgraph file. */
  aliases: 100,
  flowgraphBytes: 2 ** 20,
  /** Bytes of one array from a data file, once unpacked. */
  unpackedBytes: 2 ** 30,
} as const;
