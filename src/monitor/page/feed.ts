import { historySeconds, type GraphView, type Moment, type Update } from '../protocol.js';

export interface Live {
  readonly update: Update;
  /** An update that is renewed less often, for the parts that cost more to draw. */
  readonly charted: Update;
  readonly graph: GraphView;
  readonly history: readonly Moment[];
}

const chartMs = 450;
/** The page rests this many times as long as it drew, since the graph may need the same processor. */
const restRatio = 3;
const longestRestMs = 2000;

/** Gathers updates and shows the latest as often as the machine can afford, so that a slow one never falls behind. */
export class Feed {
  private latest?: Omit<Live, 'charted'>;
  private charted?: { update: Update; at: number };
  private unshown = false;
  private resting = false;
  private timer?: number;

  constructor(private readonly show: (live: Live) => void) {}

  add(update: Update): void {
    const { latest } = this;
    const moments = [...(update.restart ? [] : latest!.history), ...update.history];
    const history = moments.filter(({ time }) => time >= moments.at(-1)!.time - historySeconds);
    this.latest = { update, graph: update.graph ?? latest!.graph, history };
    this.unshown = true;
    // The user is waiting to see what a change did.
    if (update.graph || update.status !== latest?.update.status) this.resting = false;
    if (!this.resting) {
      clearTimeout(this.timer);
      this.resting = true;
      this.timer = window.setTimeout(() => this.draw());
    }
  }

  private draw(): void {
    this.resting = this.unshown;
    if (!this.unshown) return;
    this.unshown = false;
    const at = performance.now();
    const { update } = this.latest!;
    const isAtRest = update.status !== 'running' || update.framesPerSecond === 0;
    if (!this.charted || isAtRest || at - this.charted.at > chartMs) this.charted = { update, at };
    this.show({ ...this.latest!, charted: this.charted.update });
    const { timer } = this;
    const rest = () => {
      const wait = Math.min(restRatio * (performance.now() - at), longestRestMs);
      if (this.timer === timer) this.timer = window.setTimeout(() => this.draw(), wait);
    };
    // A task that is queued from an animation frame runs once that frame is painted.
    requestAnimationFrame(() => setTimeout(rest));
  }
}
