// Every row of a frame is synchronized on its own.
import { defineKernel, InputError, type ComplexArray, type Kernels, type Planes } from '../../../src/api.js';
import simd from './rows.wasm.js';
import { lengthOf, partOf, Tape } from './tape.js';

/** Takes a row's next samples, and gives those of its output that are settled: with `last`, all. */
export interface RowStage {
  push(samples: ComplexArray, last: boolean): ComplexArray;
}

export const allBelow = defineKernel({
  name: 'allBelow',
  writes: 0,
  plain(x: Planes, limit: number, count: number): number {
    for (let i = 0; i < count; i++) if (!(Math.abs(x.re[i]) < limit && Math.abs(x.im[i]) < limit)) return 0;
    return 1;
  },
  simd,
  example: ({ size, complex }) => [complex(size), 1.5, size],
});

/** So far may one row's output run ahead of another's. */
const longestLead = 2 ** 16;

interface Context {
  readonly kernels: Kernels;
  readonly warn: (message: string) => void;
  readonly last: boolean;
}

export class Rows<Stage extends RowStage> {
  readonly stages: Stage[];
  private readonly outputs: Tape[];
  private given = 0;

  /** `limit` is the largest I or Q value that the stages' arithmetic can take. */
  constructor(
    { shape: [carriers, streams] }: ComplexArray,
    kernels: Kernels,
    newStage: () => Stage,
    private readonly limit = 1e36,
  ) {
    this.stages = Array.from({ length: carriers * streams }, newStage);
    this.outputs = this.stages.map(() => new Tape(kernels));
  }

  push(signal: ComplexArray, context: Context): ComplexArray {
    const [carriers, streams, length] = signal.shape;
    const clean = this.cleaned(signal, context);
    const rows = this.stages.map((stage, row) =>
      stage.push(partOf(clean, row * length, (row + 1) * length), context.last),
    );
    if (rows.length === 1) return rows[0];
    const { re, im } = this.joined(rows, context);
    return { shape: [carriers, streams, re.length / rows.length], re, im };
  }

  private cleaned(signal: ComplexArray, { kernels, warn }: Context): ComplexArray {
    const { limit } = this;
    if (allBelow(kernels, signal, limit, lengthOf(signal))) return signal;
    warn(`samples that are NaN or beyond ±${limit.toExponential()} are taken as 0`);
    const isFit = (i: number) => Math.abs(signal.re[i]) < limit && Math.abs(signal.im[i]) < limit;
    const [re, im] = [signal.re, signal.im].map((plane) => plane.map((value, i) => (isFit(i) ? value : 0)));
    return { shape: signal.shape, re, im };
  }

  /** Rows with clocks of their own differ in length. The longer ones wait, and at the end the shorter get zeros. */
  private joined(rows: readonly ComplexArray[], { kernels, last }: Context): ComplexArray {
    const lengths = this.outputs.map((tape, row) => (tape.append(rows[row], last), tape.length));
    const [shortest, longest] = [Math.min, Math.max].map((pick) => lengths.reduce((a, b) => pick(a, b)));
    if (longest - shortest > longestLead) {
      throw new InputError(`the streams' clocks have drifted ${longestLead} symbols apart; receive each on its own`);
    }
    const from = this.given;
    this.given = last ? longest : shortest;
    const out = kernels.blankComplex([1, rows.length, this.given - from]);
    this.outputs.forEach((tape, row) => {
      const { re, im } = tape.read(from, this.given);
      out.re.set(re, row * re.length);
      out.im.set(im, row * re.length);
      tape.keepFrom(this.given);
    });
    return out;
  }
}
