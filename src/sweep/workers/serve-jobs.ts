// A worker's side: runs the jobs that it is sent, one after another.
import type { Registry } from '../../graph/registry.js';
import { runJob } from '../job.js';
import { packFault, Unpacker, type WireJob } from '../wire.js';
import type { FromWorker, ToWorker } from './remote.js';

/** Says that it is ready, and returns the listener for the worker's messages. */
export function serveJobs(registry: Registry, send: (message: FromWorker) => void): (message: ToWorker) => void {
  const unpacker = new Unpacker(registry);
  const stops = new Map<number, AbortController>();
  let last = Promise.resolve();

  async function serve(id: number, wire: WireJob, signal: AbortSignal): Promise<void> {
    try {
      const job = await unpacker.unpack(wire);
      send({ id, report: await runJob(job, { signal, onAdvance: (advance) => send({ id, advance }) }) });
    } catch (error) {
      send({ id, fault: packFault(error) });
    } finally {
      stops.delete(id);
    }
  }

  send('ready');
  return ({ id, job }) => {
    if (!job) return stops.get(id)?.abort();
    const stop = new AbortController();
    stops.set(id, stop);
    last = last.then(() => serve(id, job, stop.signal));
  };
}
