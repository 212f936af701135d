import type { AnyOperator, SetupContext } from '../contract/definition.js';
import { isBlockError } from '../base/errors.js';
import type { AnyFrame } from '../frames/frame.js';
import { isStateful, type Configured } from '../contract/rules.js';
import { OperatorStage } from './operator-stage.js';

/** The blocks inside one chain, at work. */
export class ChainStages {
  readonly stateful: boolean;
  private readonly stages: OperatorStage[] = [];

  constructor(
    links: readonly Configured<AnyOperator>[],
    private readonly context: Pick<SetupContext<unknown, unknown>, 'random' | 'kernels' | 'warn'>,
  ) {
    this.stateful = links.some(isStateful);
    // The setup stream is keyed by the seed and the chain's name, so two uses of one chain are independent.
    const environment = { seed: context.random.integer(2 ** 52), kernels: context.kernels };
    try {
      this.asChain(() => links.forEach((link) => this.stages.push(new OperatorStage(link, environment))));
    } catch (error) {
      this.close().catch(() => {});
      throw error;
    }
  }

  push(frame: AnyFrame): AnyFrame[] {
    return this.pass([frame], false);
  }

  flush(): AnyFrame[] {
    return this.pass([], true);
  }

  async close(): Promise<void> {
    await Promise.all(this.stages.map((stage) => stage.close()));
  }

  private pass(input: AnyFrame[], ending: boolean): AnyFrame[] {
    const through = (frames: AnyFrame[], stage: OperatorStage) => {
      const output: AnyFrame[] = [];
      const emit = (frame: AnyFrame) => void output.push(frame);
      for (const frame of frames) stage.push(frame, emit);
      if (ending) stage.flush(emit);
      for (const message of stage.warnings.keys()) this.context.warn(`${stage.block.name}: ${message}`);
      stage.warnings.clear();
      return output;
    };
    return this.asChain(() => this.stages.reduce(through, input));
  }

  /** The graph knows the chain and not the blocks inside it, so the chain takes the blame. */
  private asChain<T>(task: () => T): T {
    try {
      return task();
    } catch (error) {
      throw isBlockError(error) ? new Error(error.message, { cause: error.cause }) : error;
    }
  }
}
