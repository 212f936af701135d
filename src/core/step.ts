import type { Definition } from './definition.js';

/** A call of a block inside `defineChain`, noted down instead of being made into an operator. */
export class Step {
  static recording = false;

  constructor(
    readonly definition: Definition,
    readonly given: Readonly<Record<string, unknown>>,
    readonly name?: string,
  ) {}

  static record(calls: () => unknown): unknown {
    const outer = Step.recording;
    Step.recording = true;
    try {
      return calls();
    } finally {
      Step.recording = outer;
    }
  }
}
