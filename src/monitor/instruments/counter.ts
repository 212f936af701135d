import type { AnySink, Block } from '../../contract/definition.js';
import type { AnyFrame } from '../../frames/frame.js';
import type { ParamValues } from '../../contract/params.js';
import { SinkStage } from '../../runtime/sink-stage.js';
import type { Kernels } from '../../math/kernels.js';
import { scatterScale } from '../protocol.js';

/** A sink at work outside the graph, which keeps its latest tallies apart so that a recent result can be had. */
export class Counter<Result> {
  private readonly sink: AnySink;
  private readonly stage: SinkStage;
  private readonly buckets: unknown[] = [];
  private all: unknown;

  constructor(
    { definition }: Block,
    private readonly params: ParamValues,
    kernels: Kernels,
    private readonly depth: number,
  ) {
    this.sink = definition as AnySink;
    this.stage = new SinkStage({ name: definition.type, definition: this.sink, params }, { seed: 0, kernels });
    this.all = this.sink.start(params);
  }

  add(frame: AnyFrame): void {
    void this.stage.push(frame);
  }

  /** Closes the current bucket and gives its result; nothing if no frame came. */
  roll(): Result | undefined {
    const { sink, stage, params, buckets } = this;
    if (stage.frames === 0) return undefined;
    const bucket = stage.tally;
    Object.assign(stage, { frames: 0, tally: sink.start(params) });
    if (buckets.push(bucket) > this.depth) buckets.shift();
    this.all = sink.merge!(this.all, bucket, params);
    return sink.result(bucket, params) as Result;
  }

  total(): Result {
    return this.sink.result(this.all, this.params) as Result;
  }

  recent(): Result {
    const { sink, params } = this;
    const joined = this.buckets.reduce((sum, bucket) => sink.merge!(sum, bucket, params), sink.start(params));
    return sink.result(joined, params) as Result;
  }
}

/** Four digits are all that a plot shows, and a quarter of the bytes. */
export const short = (value: number): number => Number(value.toPrecision(4));

/** Samples as the `points` of a `Scatter`. */
export function packed(re: ArrayLike<number>, im: ArrayLike<number>, limit: number): string {
  const pairs = new DataView(new ArrayBuffer(4 * re.length));
  for (let i = 0; i < re.length; i++) {
    pairs.setInt16(4 * i, (re[i] / limit) * scatterScale, true);
    pairs.setInt16(4 * i + 2, (im[i] / limit) * scatterScale, true);
  }
  return Buffer.from(pairs.buffer).toString('base64');
}
