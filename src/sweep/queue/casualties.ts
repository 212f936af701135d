// A shard can kill the process that runs it, as by taking all its memory. BullMQ would hand it on for ever.

/** Deaths this close together have one cause, such as a pre-empted allocation. */
const waveMs = 3000;
const mostDeaths = 3;

/** Tells a run's bad luck from a run that kills its workers. */
export class Casualties {
  private readonly byJob = new Map<number, number>();
  private readonly named = new Set<string>();
  private waves = 0;
  private waveStart = -Infinity;

  constructor(private readonly onNotice?: (message: string) => void) {}

  /** A shard came back, so not all of them kill. */
  noteProgress(): void {
    this.waves = 0;
  }

  /** Returns the reason to give up, if there is one. */
  noteDeath(worker: string, job: number): string | undefined {
    const deaths = (this.byJob.get(job) ?? 0) + 1;
    this.byJob.set(job, deaths);
    if (!this.named.has(worker)) {
      this.named.add(worker);
      this.onNotice?.(`the worker ${worker.split('#')[0]} died in the middle of a shard`);
      if (performance.now() - this.waveStart > waveMs)
        [this.waves, this.waveStart] = [this.waves + 1, performance.now()];
    }
    if (Math.max(deaths, this.waves) < mostDeaths) return undefined;
    const what = deaths < mostDeaths ? 'with no shard finished in between' : 'on the same shard';
    return `workers died ${mostDeaths} times ${what}, so the run seems to kill them; see whether they run out of memory, or try it without --queue`;
  }
}
