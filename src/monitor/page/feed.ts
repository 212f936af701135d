import {
  historySeconds,
  type Figure,
  type GraphView,
  type Moment,
  type PaletteEntry,
  type Update,
} from '../protocol.js';

export interface WaterfallRow {
  /** In seconds. */
  readonly time: number;
  readonly levels: readonly number[];
}

export interface Live {
  readonly update: Update;
  /** An update that is renewed less often, for the parts that cost more to draw. */
  readonly charted: Update;
  readonly graph: GraphView;
  readonly palette: readonly PaletteEntry[];
  readonly history: readonly Moment[];
  readonly waterfall: readonly WaterfallRow[];
  readonly figures: readonly Figure[];
}

export const waterfallSeconds = 10;
/** A longer gap between two rows is a pause, in which the waterfall stands still. */
const longestRowSeconds = 0.5;

function waterfallAfter(earlier: Omit<Live, 'charted'> | undefined, { probe }: Update, elapsed: number) {
  const [before, excerpt] = [earlier?.update.probe, probe?.excerpt];
  const rows = earlier?.waterfall ?? [];
  const kept = before?.name === probe?.name ? rows : [];
  if (!excerpt?.spectrumDb.length || (kept.length > 0 && excerpt.number === before?.excerpt?.number)) return kept;
  const time = (kept.at(-1)?.time ?? 0) + Math.min(elapsed, longestRowSeconds);
  const levels = excerpt.spectrumDb;
  const isShown = (row: WaterfallRow) => row.time > time - waterfallSeconds - 1 && row.levels.length === levels.length;
  return [...kept.filter(isShown), { time, levels }];
}

/** After a change in a pause there is nothing to draw yet, so the earlier plots stay. */
function withEarlierPlots(update: Update, earlier?: Update): Update {
  if (!earlier || !update.awaitsFrame || update.status !== 'paused') return update;
  const equalizers = update.equalizers.map(
    (fresh) => earlier.equalizers.find(({ name }) => name === fresh.name) ?? fresh,
  );
  return { ...update, equalizers, probe: update.probe?.shape.length ? update.probe : earlier.probe };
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
  private lastRowAt = 0;

  constructor(private readonly show: (live: Live) => void) {}

  add(fresh: Update): void {
    const { latest } = this;
    const update = withEarlierPlots(fresh, latest?.update);
    const moments = [...(update.restart ? [] : latest!.history), ...update.history];
    const history = moments.filter(({ time }) => time >= moments.at(-1)!.time - historySeconds);
    const waterfall = waterfallAfter(latest, update, (performance.now() - this.lastRowAt) / 1000);
    if (waterfall !== latest?.waterfall) this.lastRowAt = performance.now();
    const { graph = latest!.graph, palette = latest!.palette, figures = latest!.figures } = update;
    this.latest = { update, graph, palette, figures, history, waterfall };
    this.unshown = true;
    // The user is waiting to see what a change did.
    const hasFirstFrames = latest?.update.awaitsFrame && !update.awaitsFrame;
    if (update.graph || update.status !== latest?.update.status || hasFirstFrames) this.resting = false;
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
