const mostSteps = 200;
/** Edits of one subject that follow within this time are one step, as a dragged slider or a typed word should be. */
const mergeMs = 1000;

/** The texts that a flowgraph has had, for undo and redo. */
export class History {
  private readonly earlier: string[] = [];
  private later: string[] = [];
  private last?: { readonly subject?: string; readonly at: number };

  constructor(public text: string) {}

  get canUndo(): boolean {
    return this.earlier.length > 0;
  }

  get canRedo(): boolean {
    return this.later.length > 0;
  }

  record(text: string, subject?: string): void {
    if (text === this.text) return;
    const at = performance.now();
    const goesOn = subject !== undefined && subject === this.last?.subject && at - this.last.at < mergeMs;
    if (!goesOn && this.earlier.push(this.text) > mostSteps) this.earlier.shift();
    Object.assign(this, { text, later: [], last: { subject, at } });
  }

  move(direction: 'undo' | 'redo'): void {
    const [from, to] = direction === 'undo' ? [this.earlier, this.later] : [this.later, this.earlier];
    if (from.length === 0) return;
    to.push(this.text);
    Object.assign(this, { text: from.pop(), last: undefined });
  }
}
