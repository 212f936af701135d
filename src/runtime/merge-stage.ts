import type { AnyMerge } from '../contract/definition.js';
import { shapeOf, type AnyFrame } from '../frames/frame.js';
import { Stage } from './stage.js';

export class MergeStage extends Stage<AnyMerge> {
  combine(frames: readonly AnyFrame[]): AnyFrame {
    const { definition } = this.block;
    const given = this.work(frames[0].index, () => {
      definition.checkBranches?.(frames.map(shapeOf), this.block.params);
      const inputs = frames.map((frame) => this.admit(frame));
      const combine = (lent: readonly (typeof inputs)[number][]) => definition.combine(lent, this.context);
      const combined = this.watch ? this.watch.run(frames[0].index, inputs, this.state, combine) : combine(inputs);
      return this.vet(combined, definition.gives);
    });
    this.handover.gave(given);
    return { ...frames[0], ...given };
  }
}
