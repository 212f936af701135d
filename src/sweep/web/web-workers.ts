import { Remote, type FromWorker, type ToWorker } from '../workers/remote.js';
import type { Supply } from '../workers/worker-pool.js';

/** One that cannot start, as under a content security policy, is never ready, and the calling thread does the work. */
class WebWorker extends Remote {
  private worker?: Worker;

  constructor(start: () => Worker) {
    super();
    try {
      this.worker = start();
    } catch {
      return;
    }
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.hear(data);
    this.worker.onerror = ({ message }) => this.ready && this.crash(message);
  }

  end(): void {
    this.alive = false;
    this.worker?.terminate();
  }

  protected post(message: ToWorker): void {
    this.worker!.postMessage(message);
  }
}

/** `start` gives a worker that runs `serveJobs`. The calling thread is left free, since it may be a page's. */
export const webWorkers = (start: () => Worker): Supply<WebWorker> => ({
  relievesCaller: true,
  take: () => new WebWorker(start),
  giveBack: (worker) => worker.end(),
});

export const urlOfScript = (source: string): string =>
  URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));

export const coreCount = (): number => globalThis.navigator?.hardwareConcurrency ?? 1;
