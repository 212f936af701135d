declare module '../../src/api.js' {
  interface Fields {
    /** The symbol times in which the pulses rise before the first symbol, and fall after the last. */
    rampSymbols: number;
    /** A filter of any gain has acted, so `signalPower` does not tell the power of the samples. */
    filtered: true;
  }
}

export type {};
