/** The pilots that lead each carrier's symbol times. User u sends sequence u modulo `length`. */
export interface Preamble {
  readonly users: number;
  readonly length: number;
  /** Of each pilot symbol. */
  readonly power: number;
}

declare module '../../src/api.js' {
  interface Fields {
    preamble: Preamble;
  }
}
