import { historySeconds, type Mark, type Moment } from '../protocol.js';

/** Seconds between moments, which is also what one step counts for. */
const spacing = 0.2;
const mostMarks = 50;

/** The recent past, on a clock that stops while the graph does. */
export class Timeline {
  /** Another list after `clear`, by which a reader knows to start over. */
  moments: Moment[] = [];
  marks: (Mark & { subject?: string })[] = [];
  private time = 0;
  private running = true;
  private lastRead = performance.now();

  /** Records a moment if one is due. `series` is left out when no frame has come since the last call. */
  advance(running: boolean, series?: () => Moment['series']): void {
    this.running = running;
    this.catchUp();
    if (!running && series) this.time += spacing;
    const sinceMoment = this.time - (this.moments.at(-1)?.time ?? 0);
    const sinceMark = this.time - (this.marks.at(-1)?.time ?? 0);
    // The first few frames after a change say nothing, so it is given a moment to settle, unless changes keep coming.
    const isDue = sinceMoment >= 0.9 * spacing && (sinceMark >= spacing / 2 || sinceMoment >= 2 * spacing);
    if (series && isDue) this.moments.push({ time: this.time, series: series() });
    while (this.moments.length > 1 && this.moments[0].time < this.time - historySeconds) this.moments.shift();
  }

  mark(label: string, subject?: string): void {
    this.catchUp();
    const { time, marks } = this;
    const last = marks.at(-1);
    if (subject && last?.subject === subject && time - last.time < 1) marks.pop();
    this.marks = [...marks.filter((mark) => mark.time > time - historySeconds), { time, label, subject }].slice(
      -mostMarks,
    );
  }

  clear(): void {
    Object.assign(this, { moments: [], marks: [], time: 0, lastRead: performance.now() });
  }

  private catchUp(): void {
    const now = performance.now();
    if (this.running) this.time += (now - this.lastRead) / 1000;
    this.lastRead = now;
  }
}
