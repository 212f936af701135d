import type { AnyMerge } from '../contract/definition.js';
import { shapeOf, type AnyFrame } from '../frames/frame.js';
import { Stage } from './stage.js';

export class MergeStage extends Stage<AnyMerge> {
  combine(frames: readonly AnyFrame[]): AnyFrame {
    const { definition } = this.block;
    const given = this.work(frames[0].index, () => {
      definition.checkBranches?.(frames.map(shapeOf), this.block.params);
      const inputs = frames.map((frame) => this.admit(frame));
      return this.vet(definition.combine(inputs, this.context), definition.gives);
    });
    return { ...frames[0], ...given };
  }
}
