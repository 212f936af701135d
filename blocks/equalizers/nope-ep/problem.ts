import { plain, type Alphabet, type Planes } from '../../../src/api.js';

/** What `propagate` is given: a link as `reduce` splits it, the `Interferers`, and the constellation at unit power. */
export interface Problem {
  readonly gram: Planes;
  readonly matched: Planes;
  readonly forced: Planes;
  readonly outside: Planes;
  readonly noiseGains: Float32Array;
  readonly ranks: Float32Array;
  readonly overlaps: Float32Array;
  readonly interferers?: {
    readonly waveforms: Planes;
    readonly couplingPowers: Float32Array;
    readonly counts: Float32Array;
    readonly insideEnergy: number;
    readonly waveformCount: number;
  };
  readonly carriers: number;
  readonly antennas: number;
  readonly users: number;
  readonly length: number;
  readonly width: number;
  readonly columns: number;
  readonly alphabet: Alphabet;
  /** The squared distance between neighbouring points. */
  readonly gap: number;
}

export const carrierOf = ({ length }: Problem, column: number): number => Math.floor(column / length);

export const gramOf = (problem: Problem, column: number): Planes =>
  plain.part(problem.gram, carrierOf(problem, column), problem.users ** 2);

/** One column's users, on the same memory. */
export const rowOf = ({ users, width }: Problem, rows: Planes, column: number): Planes =>
  plain.part(plain.part(rows, column, width), 0, users);

export const pointsOf = ({ alphabet: [{ re, im }, , axes] }: Problem): [re: number, im: number][] =>
  [...re].flatMap((a, i) => (axes === 2 ? [...re] : [im[i]]).map((b): [number, number] => [a, b]));

/** Whether a carrier's interferers leak so much, in so few symbol times, that wrong points can seem right. */
export const hasWideLeak = ({ interferers, length, gap }: Problem, carrier: number): boolean =>
  (interferers?.counts[carrier] ?? 0) / length > gap / 16;
