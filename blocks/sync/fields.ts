declare module '../../src/api.js' {
  interface Fields {
    /** The samples a symbol that went into timing recovery, by which a symbol's place is traced back to them. */
    samplesBeforeSync: number;
  }
}

export type {};
